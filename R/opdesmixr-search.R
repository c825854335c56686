# nolint start: object_name_linter. The arguments are opdesmixr's.

#' @rdname opdesmixr
#' @export
mnl_mixture_coord_exch <- function(q = NULL, J = NULL, S = NULL, n_random_starts = 100, X = NULL,
                                   beta, transform_beta = TRUE, order = 3, opt_method = "B",
                                   max_it = 10, tol = 1e-04, n_cox_points = NULL,
                                   plot_designs = FALSE, verbose = 1, opt_crit = 0, seed = NULL,
                                   n_cores = 1, save_all_designs = FALSE, n_pv = 0,
                                   no_choice = FALSE, fixed_choice_sets = NULL,
                                   fixed_alternatives = NULL, randomize_final_designs = FALSE) {
  call <- current_env()
  check_flag(randomize_final_designs)
  bounds <- legacy_bounds(NULL, n_pv, call)
  random <- function(seed) random_choice_array(q, J, S, bounds, seed, call)
  starts <- legacy_starts(X, random, n_random_starts, seed, NA, call)
  first <- legacy_choice_design(
    starts$designs[[1]], beta, order, transform_beta, "X", call, n_pv, no_choice
  )
  if (no_choice && legacy_criterion(opt_crit, "choice", call)$name == "I") {
    abort(c(
      "With {.arg no_choice}, only opdesmixr's D-criterion can be searched.",
      i = "Its I-criterion compares the none option with the last ingredient. {.fn choice_design}
           compares each blend with the none option, for a {.fn scheffe_model} that has
           {.code no_choice = TRUE}."
    ), call)
  }
  rules <- legacy_rules(first, fixed_choice_sets, fixed_alternatives, call)
  if (!is.null(rules)) {
    q <- length(first$model$region$ingredients)
    fixed <- lapply(starts$designs, with_fixed, rules)
    starts$designs <- with_own_seed(1, lapply(fixed, spread_apart, rules, q))
  }
  search <- function(numbers) {
    result <- legacy_search(first, lapply(starts, `[`, numbers), call, rules)
    if (randomize_final_designs) {
      order_seed <- if (is.null(X)) result$seed else seed
      result$X <- with_legacy_seed(order_seed, shuffle_sets(result$X), call)
    }
    append(result, list(beta = beta), after = 2)
  }
  if (check_flag(save_all_designs) && is.null(X)) {
    numbers <- seq_along(starts$designs)
    return(lapply(unname(split(numbers, (numbers - 1) %% n_random_starts)), search))
  }
  search(seq_along(starts$designs))
}

#' @rdname opdesmixr
#' @export
gaussian_mixture_coord_exch <- function(n_runs = NULL, q = NULL, n_random_starts = 100, X = NULL,
                                        order = 1, opt_method = "B", max_it = 10, tol = 1e-04,
                                        n_cox_points = NULL, plot_designs = FALSE, verbose = 1,
                                        opt_crit = 0, seed = NULL, n_cores = 1, n_pv = 0) {
  call <- current_env()
  bounds <- legacy_bounds(NULL, n_pv, call)
  random <- function(seed) random_run_matrix(n_runs, q, bounds, seed, call)
  starts <- legacy_starts(X, random, n_random_starts, seed, NULL, call)
  first <- legacy_design(starts$designs[[1]], order, "measured", "X", call, n_pv)
  legacy_search(first, starts, call)
}

#' @rdname opdesmixr
#' @export
mixture_coord_ex <- function(n_random_starts = 100, X = NULL, order = NULL, n_runs = NULL, q = NULL,
                             J = NULL, S = NULL, beta = NULL, model = "Gaussian", opt_method = "B",
                             max_it = 10, tol = 1e-04, n_cox_points = NULL, plot_designs = FALSE,
                             verbose = 1, opt_crit = 0, seed = NULL, n_cores = 1) {
  shared <- mget(c("n_random_starts", "X", "q", "seed", legacy_settings))
  if (check_choice(model, c("Gaussian", "MNL")) == "Gaussian") {
    rlang::exec("gaussian_mixture_coord_exch", n_runs = n_runs, order = order, !!!shared)
  } else {
    order <- order %||% 3
    rlang::exec("mnl_mixture_coord_exch", J = J, S = S, beta = beta, order = order, !!!shared)
  }
}

# nolint end

# The arguments that all three searches share, which are read from the frame of the call.
legacy_settings <- c(
  "opt_method", "max_it", "tol", "n_cox_points", "plot_designs", "verbose", "opt_crit", "n_cores"
)

# From the same start, either package can reach the better local optimum. Making several starts for
# each one that is asked for keeps an old script's designs from getting worse.
tries_per_start <- 4

# The designs to begin from, each with the seed that makes it.
legacy_starts <- function(given, random, n_random_starts, seed, no_seed, call) {
  if (!is.null(given)) {
    return(list(designs = list(given), seeds = list(no_seed)))
  }
  n <- tries_per_start * check_count(n_random_starts, 1, max_starts / tries_per_start, call = call)
  check_memory(4 * n * length(random(1)), "n_random_starts", call)
  seeds <- as.list(with_legacy_seed(seed, sample.int(1e9, n), call))
  list(designs = lapply(seeds, random), seeds = seeds)
}

legacy_search <- function(first, starts, call, rules = NULL) {
  settings <- mget(legacy_settings, envir = call)
  verbose <- if (rlang::is_bool(settings$verbose)) +settings$verbose else settings$verbose
  check_count(verbose, min = 0, call = call)
  form <- legacy_forms[[first$response]]
  criterion <- legacy_criterion(settings$opt_crit, first$response, call)
  job <- with_reference(design_job(first, design_scenarios(first), criterion), call)
  check_enough(job, form$size_arg, call)
  job["rules"] <- list(rules)
  job$rule_args <- resolve_rules(job, search_control(), call)
  design <- run_search(job, legacy_args(job, starts, settings, call), search_control(), call)

  best <- design$search$best_start
  history <- design$search$history
  offset <- legacy_offset(design, job$criterion)
  values <- c(utils::head(history$value[history$start == best], -1), design$value) + offset
  mixtures <- unname(design$mixtures)
  region <- design$model$region
  result <- list(
    X_orig = starts$designs[[best]], X = form$from_array(mixtures),
    opt_crit_value_orig = values[[1]], opt_crit_value = design$value + offset,
    n_iter = length(values) - 1L, efficiency_value_per_iteration = values,
    opt_crit = paste0(job$criterion$name, "-optimality"), q = length(region$ingredients),
    seed = starts$seeds[[best]], n_pv = length(region$process)
  )
  if (verbose > 0) {
    inform("{result$opt_crit}: from {format_number(values[[1]], 6)} to
            {format_number(result$opt_crit_value, 6)} in {result$n_iter} iteration{?s}.")
  }
  if (check_flag(settings$plot_designs, "plot_designs", call)) {
    legacy_plot(result, first$response, call)
  }
  result
}

legacy_args <- function(job, starts, settings, call) {
  control <- search_control(
    "exchange",
    max_passes = check_count(settings$max_it, arg = "max_it", call = call), tol = 1e-9,
    threads = check_count(settings$n_cores, arg = "n_cores", call = call)
  )
  args <- search_args(job, length(starts$designs), 1, control, call)
  given <- lapply(starts$designs, legacy_forms[[job$response]]$to_points)
  args$given <- unlist(given, use.names = FALSE)
  args$precision <- check_positive(settings$tol, arg = "tol", call = call)
  if (check_choice(settings$opt_method, c("B", "D"), "opt_method", call) == "D") {
    args$grid <- check_count(settings$n_cox_points %||% 100, 2, 1e5, "n_cox_points", call)
  } else if (!is.null(settings$n_cox_points)) {
    warn("{.arg n_cox_points} is ignored, because {.arg opt_method} is {.val B}.")
  }
  args
}
