# Scheffe's polynomials and Becker's models. R/model-kind.R explains the elements.

polynomial_name <- function(model) {
  kind <- if (is.null(model$order)) {
    paste0(length(model$terms$name), "-term")
  } else if (is_full_cubic(model)) {
    "full cubic"
  } else {
    order <- min(model$order, length(varying_ingredients(model$region)))
    c("first-order", "second-order", "special cubic")[[order]]
  }
  scales <- c(pseudo = " in pseudocomponents", proportion = " in real proportions")
  family <- if (model$blend == "product") "Scheff\u00e9" else paste("Becker", model$blend)
  paste0(kind, " ", family, " model", if (any(model$region$lower > 0)) scales[[model$scale]])
}

is_full_cubic <- function(model) {
  !is.null(model$order) && "difference" %in% model$terms$blend
}

polynomial_kind <- list(
  has_own_prior = FALSE, has_coefficients = TRUE, assumes_shape = TRUE, name = polynomial_name,
  terms_args = function(model, response) {
    kept <- identified_terms(model, response)
    own <- kept[model$terms$blend[kept] != "current"]
    wider <- with_dropped(model$region)
    list(
      powers = model$terms$powers[is_coordinate(model$region), own],
      blends = blends[model$terms$blend[own]], wider = if (!is.null(wider)) region_args(wider)
    )
  },
  with_term = function(model, name) {
    list(
      powers = cbind(model$terms$powers, 0), blend = c(model$terms$blend, "current"),
      name = c(model$terms$name, name)
    )
  },
  used_columns = function(model) rowSums(model$terms$powers) > 0,
  varying_terms = function(model, full) term_names(model, if (full) "measured" else "choice"),
  leverage_model = identity,
  meaning = function(model) NULL,
  peak_advice = function(model) {
    if (model$blend == "minimum") {
      "Becker's minimum model peaks only where ingredients are equal or at their bounds."
    } else {
      "A peak inside the region needs a model of order 2 or more, and the square of any setting."
    }
  },
  prior_cure = NULL, usual_reference = NULL,
  hyperprior = function(model, response) NULL,
  vague = function(model, args, peak, call) run_engine("vague", c(args, peak), call),
  # The coefficients differ so much in size that each needs an amount of its own.
  variance_floor = function(model, variances, least) 1e-12 * variances + 1e-30,
  # Larger models take longer to simulate, and their regrets vary less from one study to the next.
  n_regret_pairs = function(model, n_terms) round(min(4096, max(256, 2.5e5 / n_terms^1.5))),
  n_condensed_terms = function(model, region) 96
)
