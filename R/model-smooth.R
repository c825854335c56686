#' A model for liking of any smooth shape
#'
#' Models the [utility][mixchoice-package] of a blend, or a measured response, as a Gaussian
#' process. It can follow peaks, plateaus and cliffs, and its intervals include the uncertainty
#' about the shape. It works wherever [scheffe_model()] does.
#'
#' @section What it assumes:
#' The surface is the sum of four parts: a linear trend, a quadratic, a smooth curve in each
#' ingredient or process variable, and local bumps in all of them jointly. A fit learns the size of
#' each part and the strength of each ingredient. Each ingredient is scaled by its own range, so a
#' gram of salt can matter as much as a cup of milk.
#'
#' For choices, the prior is [prior_vague()]. It expects a peak inside the region, but the data soon
#' outweigh that. Measurements set their own mean and scale. A fit exists even for separated
#' choices.
#'
#' @section Designs:
#' A design is judged by the posterior uncertainty after the study, so it can have any number of
#' choice sets. The usual way is [next_round()]. For sets that are the same for everyone,
#' `criterion = "best"` places them where the best blend may lie. The other criteria assume that 50
#' respondents answer each set, or that a measurement's error has a fifth of the prior's standard
#' deviation. The D- and A-criteria refer to the coefficients of the surface's principal components,
#' and are useful only for ranking designs. With a `current` product, the search chooses which sets
#' include it.
#'
#' @section What differs from a polynomial:
#' Utilities are relative to the region's average, unless there is a none option or a current
#' product. [coef()][mixchoice_fit], `firth`, `anova()` and [design_power()] are not available. If
#' the true surface is quadratic, a second-order polynomial finds its peak more precisely.
#'
#' A fit rounds off a sharp peak, and the bound on the regret from [best_mixture()] then holds less
#' often than stated. With eight or more ingredients it also holds a little less often.
#'
#' @inheritParams scheffe_model
#' @param no_choice,current A none option and a current product, as for [scheffe_model()].
#' @return A `mixchoice_model`. Its `model_terms()`, named `shape1`, `shape2` and so on, are the
#'   leading principal components of the Gaussian process. Designs and priors are based on them.
#' @references
#' Rasmussen, C. E. and Williams, C. K. I. (2006). *Gaussian Processes for Machine Learning*. MIT
#' Press.
#' @export
#' @examples
#' smooth_model(c("mango", "blackcurrant", "lemon"), current = c(0.4, 0.4, 0.2))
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
      "A smooth model takes up to {max_smooth_columns} ingredients and process variables, and up to
       {max_smooth_inputs} if each level of a categorical variable is counted separately.",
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

# The variance that a smooth fit's terms do not capture, which is zero for any other model. The
# alternatives of `at` are in `groups`, numbered from one. A group's baseline is the sum of its
# utilities times their `weights`. The result has the variance of `each` utility less its group's
# baseline, and that of each `baseline`.
unexplained_variance <- function(model, at, call, groups = 1, weights = 0) {
  n <- length(at) / length(region_columns(model$region))
  variances <- numeric(n + max(groups, 0))
  if (!is.null(model$terms$scale) && n > 0) {
    args <- list(
      model = model_args(model, "measured"), at = at, groups = rep_len(groups, n) - 1,
      weights = rep_len(weights, n)
    )
    variances <- model$terms$scale^2 * run_engine("unexplained", args, call)
  }
  list(each = variances[seq_len(n)], baseline = utils::tail(variances, max(groups, 0)))
}

# That variance for the change to each alternative of `to`, from one alternative or from as many.
unexplained_changes <- function(model, from, to, call) {
  size <- length(region_columns(model$region))
  n <- c(length(from), length(to)) / size
  groups <- c(seq_len(n[[1]]), rep_len(seq_len(n[[1]]), n[[2]]))
  utils::tail(unexplained_variance(model, c(from, to), call, groups, rep(1:0, n))$each, n[[2]])
}
