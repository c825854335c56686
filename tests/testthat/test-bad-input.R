# Each export is called with one argument at a time replaced by something awkward. The test takes a
# seeded sample of these calls; MIXCHOICE_EVERY_INPUT=true makes it take all of them.

awkward <- list(
  NULL, NA, NA_real_, NA_character_, NaN, Inf, -Inf, -1, 0, 0.5, 3L, 2^31 - 1, 1e300, -1e300,
  1e-300, TRUE, 1i, as.raw(1), "", "100%s %n {x}", "cr\u00e8me", c("a b", "\u00e9", "5%"),
  numeric(), character(), list(), c(1, NA, 0), c(1L, 0L, 0L), c(a = 1, a = 0), c(1e308, 1e308, 1),
  factor("a"), factor(c("a", "b")), list(1, "a"), list(a = NULL), matrix(0, 0, 3), data.frame(),
  matrix(NaN, 3, 3), matrix("a", 2, 2), array(1, c(3, 2, 0)), array(1 / 3, c(3, 2, 4)), sum, ~x1,
  globalenv(), as.Date("2021-01-01"), data.frame(x1 = I(list(1)), x2 = 0, x3 = 0, choice_set = 1),
  structure(data.frame(x1 = 1:0, x2 = 0:1, x3 = 0L), class = c("tbl_df", "tbl", "data.frame"))
)

valid_arguments <- function() {
  model <- scheffe_model(3, 1)
  control <- search_control("exchange", max_passes = 2)
  design <- choice_design(model, prior_normal(1:2, sd = 1, n_draws = 8), 4, n_starts = 1, seed = 1)
  data <- simulate_choices(design, n_respondents = 20, seed = 1)
  fit <- fit_choices(data, model)
  list(
    ingredients = 3, region = model$region, model = model, order = 1, design = design, data = data,
    fit = fit, prior = design$prior, beta = 1:3, mean = 1:3, sd = 1, min = 0, max = 1:2, n = 5,
    draws = diag(2), n_sets = 4, n_runs = 4, n_starts = 1, control = control, n_blocks = 2,
    n_respondents = 5, newdata = diag(3), x = c(0.2, 0.3, 0.5), x_in = c(0.2, 0.3, 0.5), comp = 1,
    X = as.array(design), design_array = as.array(design), des_array = as.array(design), q = 3,
    J = 2, S = 4, s = 1, transform_beta = TRUE, verbose = 0, n_random_starts = 1, sigma = diag(3),
    Sigma = diag(3), des_df = mnl_design_array_to_dataframe(as.array(design)), n_draws = 8,
    res_alg = mnl_mixture_coord_exch(X = as.array(design), beta = 1:3, order = 1, verbose = 0)
  )
}

valid_calls <- function() {
  design <- choice_design(scheffe_model(3, 1), 1:2, 4, n_starts = 1, seed = 1)
  runs <- gaussian_create_random_initial_design(4, 3, seed = 1)
  data <- simulate_choices(design, n_respondents = 20, seed = 1)
  fit <- fit_choices(data, design$model)
  models <- list(design$model, scheffe_model(3, 2))
  special <- list(
    as_choice_design = list(x = as.data.frame(design)), as_mixture_design = list(x = runs),
    write_design = list(x = design, file = "out.csv"),
    read_design = list(file = write_design(design, "design.csv")),
    read_choices = list(file = write_design(data, "answers.csv")),
    model_efficiencies = list(design = mixture_design(models, 6, n_starts = 1, seed = 1)),
    gaussian_get_opt_crit_value = list(X = runs), gaussian_mixture_coord_exch = list(X = NULL),
    mixture_coord_ex = list(X = NULL, model = "Gaussian"), mnl_mixture_coord_exch = list(X = NULL),
    gaussian_plot_result = list(res_alg = gaussian_mixture_coord_exch(X = runs, verbose = 0)),
    predict.mixchoice_fit = list(object = fit), confint.mixchoice_fit = list(object = fit),
    plot.mixchoice_fit = list(x = fit), summary.mixchoice_design = list(object = design),
    as.data.frame.mixchoice_design = list(x = design), print.mixchoice_design = list(x = design)
  )
  shared <- valid_arguments()
  names <- union(setdiff(getNamespaceExports("mixchoice"), "%>%"), names(special))
  lapply(setNames(nm = sort(names, method = "radix")), function(name) {
    formals <- names(formals(get(name)))
    dots <- if (identical(formals[1], "...")) list(first = design)
    args <- c(dots, shared[intersect(formals, names(shared))])
    args[names(special[[name]])] <- special[[name]]
    args
  })
}

has_nan <- function(x) {
  if (inherits(x, "ggplot")) {
    return(has_nan(ggplot2::ggsave("plot.pdf", x, width = 5, height = 4)))
  }
  if (is.list(x)) any(vapply(x, has_nan, NA)) else is.double(x) && any(is.nan(x))
}

# What went wrong, or NULL for a result without NaN and for a refusal.
fault_of <- function(name, args) {
  tryCatch(
    suppressMessages(withCallingHandlers(
      {
        capture.output(result <- rlang::exec(name, !!!args))
        if (has_nan(result)) "NaN"
      },
      mixchoice_warning = function(warning) invokeRestart("muffleWarning")
    )),
    mixchoice_error = function(error) if (grepl("engine failed", error$message)) error$message,
    error = conditionMessage, warning = conditionMessage
  )
}

test_that("any input gives an answer or a mixchoice_error", {
  skip_on_cran()
  withr::local_dir(withr::local_tempdir())
  withr::local_pdf(NULL)
  withr::local_seed(1)
  calls <- valid_calls()
  cases <- do.call(rbind, lapply(names(calls), function(name) {
    expect_silent(capture.output(invisible(rlang::exec(name, !!!calls[[name]]))))
    args <- setdiff(c(names(calls[[name]]), names(formals(get(name)))), c("...", "object"))
    expand.grid(name = name, arg = args, value = seq_along(awkward), stringsAsFactors = FALSE)
  }))
  if (Sys.getenv("MIXCHOICE_EVERY_INPUT") != "true") {
    cases <- cases[sample(nrow(cases), 1000), ]
  }
  faults <- unlist(Map(function(name, arg, value) {
    fault <- fault_of(name, replace(calls[[name]], arg, awkward[value]))
    if (!is.null(fault)) paste0(name, "(", arg, " = awkward[[", value, "]]): ", fault)
  }, cases$name, cases$arg, cases$value), use.names = FALSE)
  expect_null(faults)
})
