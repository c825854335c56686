#' The model matrix, for other software
#'
#' The terms of a fit at its own data, or of a model at any table. They are on the model's scale, so
#' any program that fits a logit or a regression to them estimates the same coefficients.
#' `vignette("survey")` shows how they go to survival, logitr, apollo and Stan.
#'
#' @param object A fit or a model.
#' @param data A design, or a table with a row for each alternative or run. A none option has a row
#'   of zeros. For a fit, the default is the rows of [model.frame()], which are those that it used.
#' @param full For a model: `TRUE` for the full form, which a measured response needs. By default
#'   the terms are those that choices identify.
#' @param ... Not used.
#' @return A matrix with a column for each term. For a fit at its own data, each group of `by` has
#'   columns of its own, and those for `position`, `carry_over` and `covariates` follow. Blocks,
#'   batches and raters have none. A smooth fit has its own basis, which needs a penalty to be
#'   fitted.
#' @concept analysis
#' @importFrom stats model.matrix
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 30, seed = 1)
#' head(model.matrix(fit_choices(simulated, cocktail$model)))
#' model.matrix(cocktail$model, region_vertices(cocktail$model$region), full = TRUE)
model.matrix.mixchoice_fit <- function(object, data = NULL, ...) {
  call <- current_env()
  warn_unused(...)
  surface <- fit_surface(check_fit(object))
  if (!is.null(data)) {
    return(table_terms(surface$model, data, surface$response, call))
  }
  frame <- used_rows(object, call)
  terms <- table_terms(
    replace(surface$model, "region", list(accepting_region(surface$model$region))),
    frame$values[-1], surface$response, call
  )
  if (!is_pass_fit(object)) {
    is_choice <- response_of(surface$response)$is_choice
    answers <- if (is_choice) stored_answers(object, call) else stored_runs(object, call)
    place <- order(answers$rows)
    effects <- order_effects(answers)[place, , drop = FALSE]
    terms <- cbind(grouped_terms(terms, answers$group[place]), effects)
  }
  `rownames<-`(terms, rownames(object$data)[frame$rows])
}

#' @rdname model.matrix.mixchoice_fit
#' @export
model.matrix.mixchoice_model <- function(object, data, ..., full = FALSE) {
  call <- current_env()
  warn_unused(...)
  table_terms(check_model(object), data, if (check_flag(full)) "measured" else "choice", call)
}

table_terms <- function(model, data, response, call) {
  if (!missing(data) && (is_object(data, "design") || is_object(data, "questionnaire"))) {
    data <- as.data.frame(data)
  }
  table <- as_table(data, "data", call)
  marks <- find_columns(table, "none", "data", call)
  none <- none_rows(table, marks, model, "data", call)
  names <- term_names(model, response)
  terms <- matrix(0, nrow(table), length(names), dimnames = list(NULL, names))
  if (!all(none) || nrow(table) == 0) {
    points <- read_alternatives(keep_rows(table, which(!none)), model, "data", call, cure = NULL)
    terms[!none, ] <- term_values(model, points, response, call)
  }
  terms
}

grouped_terms <- function(terms, group) {
  if (is.null(group)) {
    return(terms)
  }
  parts <- lapply(levels(group), function(level) {
    `colnames<-`(terms * (group == level), paste0(level, ": ", colnames(terms)))
  })
  do.call(cbind, parts)
}
