#' Utility balance and distances within choice sets
#'
#' `utility_balance()` is the product of a set's choice probabilities, averaged over the prior's
#' draws. It is largest, at `1 / J^J` for `J` options, when they have equal
#' [utility][mixchoice-package]. A none option counts as one of the `J`.
#'
#' `set_distances()` is the Euclidean distance between a set's mixtures, averaged over all pairs of
#' them. `plot_balance()` and `plot_distances()` draw box plots of these for several designs.
#'
#' @inheritParams design_criteria
#' @param scale `"proportion"` for real proportions, or `"pseudo"` for pseudocomponents as in
#'   Becerra and Goos (2021).
#' @inheritParams compare_designs
#' @return A number for each choice set, or a ggplot.
#' @concept judging designs
#' @export
#' @examples
#' designs <- paper_example("cocktail")$designs
#' utility_balance(designs$D)
#' set_distances(designs$D, scale = "pseudo")
#' plot_balance(designs)
#' plot_distances(designs)
utility_balance <- function(design, prior = NULL) {
  check_choice_design(design)
  balance_of(design, prior, current_env())
}

#' @rdname utility_balance
#' @export
set_distances <- function(design, scale = "proportion") {
  check_choice_design(design)
  distances_of(design, check_scale(scale), current_env())
}

balance_of <- function(design, prior, call) {
  draws <- design_draws(design, prior, call)
  run_engine("balance", list(design = design_args(design, draws)), call)
}

distances_of <- function(design, scale, call) {
  if (design_alts(design) < 2) {
    abort("The sets have one mixture each, so there are no distances.", call)
  }
  unit <- if (scale == "pseudo") 1 else region_room(design$model$region)
  sets <- replace(sets_args(design), "mixtures", list(design$mixtures))
  args <- list(region = region_args(design$model$region), sets = sets)
  unit * run_engine("distances", args, call)
}
