# The smooth model. R/model-kind.R explains the elements.

smooth_kind <- list(
  has_own_prior = TRUE, has_coefficients = FALSE, assumes_shape = FALSE,
  name = function(model) "smooth model",
  terms_args = function(model, response) list(smooth = smooth_args(model, response)),
  with_term = function(model, name) replace(model$terms, "name", list(c(model$terms$name, name))),
  used_columns = function(model) is_coordinate(model$region),
  # With the leading principal components, each respondent's deviation from the mean is smooth too.
  varying_terms = function(model, full) {
    broad <- broad_terms(model, min(12, 2 * count_dimensions(model$region) + 1))
    intersect(model$terms$name[broad], term_names(model, "choice"))
  },
  leverage_model = function(model) broad_model(model),
  meaning = function(model) list(colSums(model$terms$anchors), model$terms$kernel),
  peak_advice = function(model) {
    "With many ingredients, a smooth model's designs use only the broad features of the surface."
  },
  prior_cure = "A smooth model's prior comes from {.fn prior_vague} or {.fn as_prior}. To simulate
                choices, you can also give the true utility as a function of the blends.",
  # Predictions are least certain at a vertex, and that uncertainty would enter every comparison.
  usual_reference = "average",
  hyperprior = function(model, response) hyperprior_args(response, model$region),
  vague = function(model, args, peak, call) {
    args$hyperprior <- hyperprior_args("design", model$region, peak = peak)
    mean <- run_engine("smooth_mean", args, call)
    list(mean = mean, root = diag(length(mean)))
  },
  variance_floor = function(model, variances, least) 1e-6 * max(variances, least),
  n_regret_pairs = function(model, n_terms) 384,
  n_condensed_terms = function(model, region) min(72, 12 + 8 * count_dimensions(region))
)
