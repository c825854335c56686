#' Find an optimal design for a measured response
#'
#' For an ordinary mixture experiment, in which each run gives a number with independent errors of
#' equal variance. The model is used in its full form and needs no prior. Predictions are absolute,
#' so the I-criterion takes no reference. Variances are in units of the error variance.
#'
#' @inheritParams choice_design
#' @param n_runs The number of runs, at least as many as the model has terms.
#' @return A [mixchoice_design], which can be judged and plotted like a choice design.
#' @export
#' @examples
#' model <- scheffe_model(c("flour", "sugar", "butter"), order = 2)
#' mixture_design(model, n_runs = 6, criterion = "D", seed = 1)
#'
#' lattice <- rbind(diag(3), (1 - diag(3)) / 2)
#' design_criteria(as_mixture_design(lattice, model))
mixture_design <- function(model, n_runs, criterion = "I", ...,
                           n_starts = NULL, seed = NULL, control = search_control()) {
  check_dots_empty(..., hint = dots_hint)
  plan <- list(
    model = check_model(model), response = "measured", prior = NULL,
    n_sets = check_count(n_runs), n_alts = 1L, criterion = as_criterion(criterion)
  )
  search_design(plan, n_starts, seed, control, current_env())
}

#' @rdname mixture_design
#' @param x A data frame or matrix with a row for each run. It is read as by [as_choice_design()].
#' @inheritParams as_choice_design
#' @export
as_mixture_design <- function(x, model, scale = "proportion") {
  check_model(model)
  mixtures <- import_mixtures(x, model$region, "measured", check_scale(scale), "x", current_env())
  new_design(mixtures, model, "measured", NULL)
}
