# nolint start: object_name_linter. The arguments are opdesmixr's.

#' @rdname opdesmixr
#' @export
mnl_create_random_initial_design <- function(q, J, S, seed = NULL, n_pv = 0, pv_bounds = NULL) {
  call <- current_env()
  random_choice_array(q, J, S, legacy_bounds(pv_bounds, n_pv, call), seed, call)
}

# nolint end

#' @rdname opdesmixr
#' @export
gaussian_create_random_initial_design <- function(n_runs, q, seed = NULL, ..., n_pv = 0,
                                                  pv_bounds = NULL) {
  call <- current_env()
  check_dots_empty(...)
  random_run_matrix(n_runs, q, legacy_bounds(pv_bounds, n_pv, call), seed, call)
}

#' @rdname opdesmixr
#' @export
mnl_create_random_beta <- function(q, order = 3, seed = NULL, n_pv = 0) {
  call <- current_env()
  size <- n_terms(legacy_model(q, order, call, n_pv), "measured")
  list(beta = with_legacy_seed(seed, stats::rnorm(size), call))
}

# Uniform numbers divided by their sum, in the order that makes a seed give opdesmixr's design.
# The settings within `bounds` are drawn after them.
random_run_matrix <- function(n_runs, q, bounds, seed, call) {
  n_runs <- check_count(n_runs, call = call)
  q <- check_count(q, 2, max_ingredients, call = call)
  size <- as.double(n_runs) * (q + nrow(bounds))
  check_memory(4 * size, "n_runs", call)
  values <- with_legacy_seed(seed, stats::runif(size), call)
  blends <- seq_len(as.double(n_runs) * q)
  settings <- bounds[, 1] + (bounds[, 2] - bounds[, 1]) * t(matrix(values[-blends], n_runs))
  cbind(proportions(matrix(values[blends], n_runs, byrow = TRUE), 1), t(settings))
}

# The random numbers are used in opdesmixr's order: sets vary fastest for the mixtures, and
# alternatives for the settings.
random_choice_array <- function(q, n_alts, n_sets, bounds, seed, call) {
  n_alts <- check_count(n_alts, 2, max_alts, "J", call)
  n_sets <- check_count(n_sets, max = 1e7, arg = "S", call = call)
  runs <- random_run_matrix(n_sets * n_alts, q, bounds, seed, call)
  runs[, seq_len(q)] <- runs[as.vector(t(matrix(seq_len(nrow(runs)), n_sets))), seq_len(q)]
  array(t(runs), c(ncol(runs), n_alts, n_sets))
}

#' @rdname opdesmixr
#' @export
mnl_design_array_to_dataframe <- function(des_array, names = NULL) {
  size <- dim(check_numbers(des_array))
  if (length(size) != 3) {
    abort_must(des_array, "an array with 3 dimensions", "des_array", current_env())
  }
  names <- names %||% c(paste0("c", seq_len(size[[1]])), "choice_set")
  if (!is.character(names) || length(names) != size[[1]] + 1) {
    abort_must(names, paste(size[[1]] + 1, "column names"), "names", current_env())
  }
  sets <- as.character(rep(seq_len(size[[3]]), each = size[[2]]))
  table <- data.frame(t(matrix(des_array, size[[1]])), sets)
  legacy_table(stats::setNames(table, check_names(names, "names", current_env())))
}

#' @rdname opdesmixr
#' @export
mnl_design_dataframe_to_array <- function(des_df) {
  call <- current_env()
  table <- as_table(des_df, "des_df", call)
  if (nrow(table) == 0 || ncol(table) < 2) {
    abort("{.arg des_df} must have rows, and columns for the ingredients and the set.", call)
  }
  sets <- match("choice_set", names(table), nomatch = ncol(table))
  columns <- seq_along(table)[-sets]
  names(columns) <- paste("column", columns)
  values <- numeric_columns(table, columns, "des_df", call)
  as_they_come <- factor(table[[sets]], unique(table[[sets]]))
  sets <- order_sets(data.frame(choice_set = as_they_come), 2, "des_df", call)
  array(t(values[sets$order, ]), c(ncol(values), sets$n_alts, nrow(values) / sets$n_alts))
}

#' @rdname opdesmixr
#' @export
compute_cox_direction <- function(x, comp, n_points = 11) {
  legacy_cox_points(x, comp, n_points, "x", current_env())
}

# The points on a Cox direction: both ends, and every point that is a whole, nonzero number of steps
# from `x`. The step is that of `n_points` equally spaced points.
legacy_cox_points <- function(x, comp, n_points, arg, call) {
  x <- unname(check_vector(x, arg, call))
  x <- unname(read_mixtures(x, as_region(length(x), arg, call), arg, call)[1, ])
  comp <- check_count(comp, max = length(x), call = call)
  steps <- seq(0, 1, length.out = check_count(n_points, 2, 1e5, call = call))[-1]
  inner <- x[[comp]] + c(-rev(steps), steps)
  cox_line(x, comp, c(0, inner[inner >= 0 & inner <= 1], 1))
}

# Mixtures, one in each row, that have each `share` of ingredient `k` while the others keep the
# ratios that they have in `x`.
cox_line <- function(x, k, share) {
  others <- replace(if (any(x[-k] > 0)) x else rep(1, length(x)), k, 0)
  outer(1 - share, others / sum(others)) + outer(share, seq_along(x) == k)
}
