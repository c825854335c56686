# From opdesmixr's arguments to this package's objects, and back.

# How opdesmixr treats each response: the dimensions of its arrays, which dimension holds the
# ingredients, the permutations to and from this package's order, and the scales of its criteria.
legacy_forms <- list(
  choice = list(
    dims = 3, ingredients = 1, to_points = identity, from_array = identity, size_arg = "S",
    average = "log", d_offset = function(n_sets) 0
  ),
  measured = list(
    dims = 2, ingredients = 2, to_points = t, from_array = function(x) t(x[, 1, ]),
    size_arg = "n_runs", average = "mean", d_offset = log
  )
)

# opdesmixr has one model with process variables, whose order it calls 2 or 4.
legacy_model <- function(q, order, call, n_pv = 0, no_choice = FALSE) {
  q <- check_count(q, 2, max_ingredients, call = call)
  n_pv <- check_count(n_pv, 0, max_process, call = call)
  no_choice <- check_flag(no_choice, call = call)
  if (n_pv == 0) {
    return(scheffe_model(q, check_count(order, 1, 3, call = call), no_choice = no_choice))
  }
  if (!is_number(order) || !order %in% c(2, 4)) {
    abort_must(order, "2 (or 4, which means the same) with process variables", "order", call)
  }
  process <- stats::setNames(rep(list(c(-1, 1)), n_pv), paste0("z", seq_len(n_pv)))
  scheffe_model(mixture_region(q, process = process), 2, no_choice = no_choice)
}

legacy_design <- function(x, order, response, arg, call, n_pv = 0, no_choice = FALSE) {
  form <- legacy_forms[[response]]
  if (!missing(x) && is.data.frame(x)) {
    x <- as.matrix(x)
  }
  if (missing(x) || !is.numeric(x) || length(dim(x)) != form$dims) {
    abort_must(x, paste("a numeric array with", form$dims, "dimensions"), arg, call)
  }
  size <- dim(x)[[form$ingredients]]
  q <- size - check_count(n_pv, 0, max(0, size - 2), call = call)
  model <- legacy_model(q, order, call, n_pv, no_choice)
  columns <- region_columns(model$region)
  dimnames(x) <- replace(vector("list", form$dims), form$ingredients, list(columns))
  mixtures <- import_mixtures(x, model, response, "proportion", arg, call)
  new_design(mixtures, model, response, NULL)
}

legacy_prior <- function(beta, model, transform_beta, call) {
  full <- check_flag(transform_beta, call = call)
  if (!missing(beta) && is.data.frame(beta)) {
    beta <- as.matrix(beta)
  }
  check_numbers(beta, call = call)
  size <- if (is.matrix(beta)) ncol(beta) else length(beta)
  # opdesmixr states a prior in the terms of the model without its none option.
  terms <- c(model_terms(without_none(model), full), if (model$no_choice) "none")
  if (size != length(terms)) {
    abort(c(
      "{.arg beta} has {size} coefficient{?s}, but {.code transform_beta = {full}} needs
       {length(terms)}.",
      i = "The terms are {enumerate(terms)}."
    ), call)
  }
  if (model$no_choice) {
    beta <- matrix(beta, ncol = size)
    if (full) {
      beta <- drop_linear_term(beta, seq_along(model$region$ingredients))
    }
    beta <- tcrossprod(beta, none_basis(model))
  }
  align_prior(unname(beta), model, "beta", call)
}

# opdesmixr keeps the identified terms and adds a last coefficient, the utility of the none option.
# This package gives that option a utility of zero and uses the full terms. The matrix maps
# opdesmixr's coefficients to this package's.
none_basis <- function(model) {
  q <- length(model$region$ingredients)
  size <- n_terms(model, "measured")
  cbind(diag(size)[, -q], -(seq_len(size) <= q))
}

legacy_criterion <- function(opt_crit, response, call) {
  known <- c(`0` = "D", D = "D", `1` = "I", I = "I")
  if (!rlang::is_scalar_atomic(opt_crit) || !as.character(opt_crit) %in% names(known)) {
    abort_must(opt_crit, "\"D\" or 0, or \"I\" or 1", "opt_crit", call)
  }
  new_criterion(known[[as.character(opt_crit)]], legacy_forms[[response]]$average)
}

# What opdesmixr adds to this package's value of a criterion.
legacy_offset <- function(design, criterion) {
  if (criterion$name == "D") legacy_forms[[design$response]]$d_offset(design_sets(design)) else 0
}

legacy_value <- function(design, draws, opt_crit, call) {
  criterion <- legacy_criterion(opt_crit, design$response, call)
  scores <- score_design(design, draws, criterion, call)
  value <- criteria_table(design, scores, draws, call)[[criterion$name]]
  value + legacy_offset(design, criterion)
}

legacy_table <- function(table) {
  if (requireNamespace("tibble", quietly = TRUE)) tibble::as_tibble(table) else table
}

# Evaluates `code` after set.seed(), and then restores the state of the generator.
with_legacy_seed <- function(seed, code, call) {
  if (is.null(seed)) {
    return(code)
  }
  seed <- check_count(seed, -.Machine$integer.max, call = call)
  withr::with_seed(seed, code)
}

legacy_choice_design <- function(x, beta, order, transform_beta, arg, call, ...) {
  design <- legacy_design(x, order, "choice", arg, call, ...)
  design$prior <- legacy_prior(beta, design$model, transform_beta, call)
  design
}
