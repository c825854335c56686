#' Designs
#'
#' A design is a plain list, so it can be saved with [saveRDS()].
#'
#' @section Elements:
#' * `mixtures`: real proportions in the region's unit, in an array of ingredients by alternatives
#'   by choice sets. Process variables follow the ingredients, a categorical one as the number of
#'   its level.
#' * `model` and `prior`. The prior's draws are coefficients in the identified form, or the
#'   parameters of a [mixed or latent-class model][prior_mixed].
#' * `response`: `"choice"` or `"measured"`.
#' * `criterion` and `value`: what a search minimised, and the value that it reached.
#' * `search`: its `method`, `seed`, `n_starts` and `best_start`; its `ending` (`"finished"`,
#'   `"time_limit"` or `"interrupt"`); and the data frames `starts` and `history`, with each start's
#'   value at the end and after each round of the search. Those are on the search's draws, whereas
#'   for a distribution the design's `value` is on new ones. `doubt` says if `value` has a large
#'   Monte Carlo error.
#' * `rules`: the [design_rules()] that it obeys.
#' * `goals`: for a design for several models, the `model`, `prior`, `weight` and `efficiency` of
#'   each.
#' * `blocks`: the block of each set, from `n_blocks` or [block_design()].
#' * `block_effects`: `TRUE` if [mixture_design()] searched with an effect for each block. Every
#'   criterion and variance then allows for estimating those effects. They are random if there is a
#'   `block_sd`.
#' * `round`, `forecast`, `answer` and `servings`: see [next_round()].
#' * `batches`: the batch of each alternative, which its table has as `mixture`.
#'
#' A design that did not come from a search has no `criterion`, `value` or `search`.
#'
#' @section Summary:
#' A design can overfit a fixed set of prior draws. So if those come from a distribution,
#' `summary()` also scores it on fresh draws. It returns a `mixchoice_summary`, a list of the
#' following, with `NULL` for any that do not apply:
#' * `design`: the design;
#' * `criteria` and `fresh_criteria`: the [design_criteria()] under the design's prior, and on the
#'   fresh draws;
#' * `fresh_efficiency`: the efficiency on the fresh draws, relative to that on the design's own;
#' * `flattered`: whether the design overfits a fixed set of draws by over 10%;
#' * `n_mixtures`: the number of different mixtures. Those within 0.1% of the range of every
#'   ingredient and process variable count as one.
#'
#' @param x,object A design.
#' @param n_fresh The number of fresh draws, or 0 for none. They are the same on every call.
#' @param scale `"proportion"` for real proportions or `"pseudo"` for pseudocomponents.
#' @param row.names,optional,... Not used.
#' @return `as.data.frame()` has a row for each alternative, with the columns `choice_set`,
#'   `alternative` and then the ingredients; for a measured response, `run` and the ingredients.
#'   Any process variables, `block` and `mixture` follow. `as.array()` has the dimensions of
#'   `mixtures`.
#' @seealso [plot_designs()]
#' @name mixchoice_design
#' @order 1
#' @examples
#' design <- paper_example("sweetener", kappa = 5)$designs$I
#' head(as.data.frame(design))
#' as.array(design)[, , 1]
#' summary(design)
NULL

new_design <- function(mixtures, model, response, prior) {
  new_object(
    "design",
    mixtures = mixtures, model = model, response = response, prior = prior,
    criterion = NULL, value = NULL, search = NULL, rules = NULL, goals = NULL, blocks = NULL
  )
}

check_design <- function(design, arg = caller_arg(design), call = caller_env()) {
  check_object(design, "design", "a design from choice_design() or as_choice_design()", arg, call)
}

check_choice_design <- function(design, arg = caller_arg(design), call = caller_env()) {
  response <- design_response(check_design(design, arg, call))
  if (!response$is_choice) {
    abort("{.arg {arg}} must be a choice design, not one for {response$noun}.", call)
  }
  design
}

is_later_round <- function(design) {
  !is.null(design$round)
}

design_response <- function(design) {
  response_of(design$response)
}

set_blocks <- function(design) {
  design$blocks %||% rep(1L, design_sets(design))
}

count_blocks <- function(design) {
  max(design$blocks %||% 1)
}

design_alts <- function(design) {
  dim(design$mixtures)[[2]]
}

design_sets <- function(design) {
  dim(design$mixtures)[[3]]
}

#' @rdname mixchoice_design
#' @export
as.array.mixchoice_design <- function(x, scale = "proportion", ...) {
  check_design(x)
  if (check_scale(scale) == "proportion") {
    return(x$mixtures)
  }
  region <- x$model$region
  pseudo <- proportion_to_pseudo(x$mixtures[region$ingredients, , ], region)
  x$mixtures[region$ingredients, , ] <- pmin(pseudo, 1)
  x$mixtures
}

#' @rdname mixchoice_design
#' @export
as.data.frame.mixchoice_design <- function(x, row.names = NULL, # nolint: object_name_linter.
                                           optional = FALSE, ..., scale = "proportion") {
  if (rlang::is_string(row.names)) {
    scale <- row.names # As in as.data.frame(design, "pseudo").
  }
  check_design(x)
  mixtures <- mixture_table(as.array(x, scale = check_scale(scale)), x$model$region)
  mixtures$block <- rep(x$blocks, each = design_alts(x))
  mixtures$mixture <- x$batches
  cbind(design_response(x)$labels(design_sets(x), design_alts(x)), mixtures)
}
