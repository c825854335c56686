#' A model for liking of any smooth shape
#'
#' The utility, or a measured response, is a Gaussian process over the region. It can follow peaks,
#' plateaus and cliffs that no polynomial can, and its intervals allow for not knowing the shape.
#' There is no order, kernel or length scale to choose. Use it wherever you would use
#' [scheffe_model()].
#'
#' @section What it assumes:
#' The surface is a plane, a quadratic, a curve in each ingredient or setting, and bumps in all of
#' them together. A fit learns how large each part is, how wide the bumps are and how strong each
#' ingredient is, and averages over what the data leave open. Each amount counts as a share of its
#' own range, so a gram of salt can matter as much as a cup of milk.
#'
#' For choices, the prior is [prior_vague()]: liking is expected to peak inside the region, but the
#' answers soon overrule that. For measurements, a fit takes the level and the scale from the data.
#' The fit exists for separated choices, for a single answer, and for two different measurements.
#'
#' @section Designs:
#' A design is judged by the uncertainty that is left after the study, so it can have any number of
#' sets. `criterion = "best"` spends them where the best blend may lie, and is the usual choice. The
#' other criteria take each set to be answered by 50 people, or a run to have an error of a fifth of
#' the prior's scale. D and A then describe the model's shapes, and serve only to rank designs. With
#' a `current` product, the search chooses the sets that hold it.
#'
#' @section What differs from a polynomial:
#' Utilities are relative to the region's average, unless there is a none option or a current
#' product. A fit has no coefficients to read. [summary()][mixchoice_fit] says how much each
#' ingredient matters and how well held-out data are predicted, and [compare_fits()] sets it beside
#' polynomials. `firth`, `anova()` and [design_power()] are refused. Where the truth is a quadratic,
#' order 2 finds its peak more precisely; `vignette("smooth")` shows by how much.
#'
#' A fit rounds off a sharp point, and its bound on regret then holds less often than it says. So it
#' does, a little, with eight ingredients or more.
#'
#' A model can have up to 30 ingredients and settings, and a fit up to 20,000 different blends.
#'
#' @inheritParams scheffe_model
#' @param current A current product, as for [scheffe_model()].
#' @return A `mixchoice_model`. Its `model_terms()` are the main shapes of the surface, on which
#'   designs and priors are based.
#' @family models
#' @export
#' @examples
#' model <- smooth_model(c("mango", "blackcurrant", "lemon"))
#' design <- choice_design(model, n_sets = 12, criterion = "best", seed = 1)
#' liking <- function(blends) -3 * sqrt((blends$mango - 0.6)^2 + (blends$lemon - 0.1)^2)
#' answers <- simulate_choices(design, liking, n_respondents = 60, seed = 1)
#' best_mixture(fit_choices(answers, model))
smooth_model <- function(region, no_choice = FALSE, current = NULL) {
  call <- current_env()
  region <- as_region(region)
  check_smooth_size(region, call)
  args <- list(
    region = region_args(region), hyperprior = hyperprior_args("design", region),
    n = min(96, 16 + 12 * count_dimensions(region))
  )
  terms <- smooth_terms(run_engine("smooth_terms", args, call), region)
  model <- new_object(
    "model",
    region = region, order = NULL, blend = "smooth", terms = terms, scale = "pseudo",
    no_choice = check_flag(no_choice), unit = c(level = 1)
  )
  if (is.null(current)) model else with_current(model, current, call)
}

max_smooth_columns <- 30
max_smooth_inputs <- 60

check_smooth_size <- function(region, call) {
  n_columns <- sum(is_coordinate(region))
  n_levels <- lengths(Filter(is.character, region$process))
  if (n_columns > max_smooth_columns || n_columns + sum(n_levels - 1) > max_smooth_inputs) {
    abort(c(
      "A smooth model takes up to {max_smooth_columns} ingredients and settings, and up to
       {max_smooth_inputs} if each level counts as one.",
      i = "Screen them with {.code scheffe_model(order = 1)} first."
    ), call)
  }
}

# The same model with the terms that a fit has `found`. Their variances are in units of `scale`.
with_fitted_terms <- function(model, found, scale = 1) {
  terms <- smooth_terms(found, model$region)
  terms$name <- c(terms$name, current_term(model))
  replace(model, "terms", list(c(terms, list(scale = scale))))
}

# The variance at each alternative of `at` that a fit's terms leave out. It is zero for other terms.
unexplained_variance <- function(model, at, call) {
  if (is.null(model$terms$scale) || length(at) == 0) {
    return(0)
  }
  args <- list(model = model_args(model, "measured"), at = at)
  model$terms$scale^2 * run_engine("unexplained", args, call)
}
