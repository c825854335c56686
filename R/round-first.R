# The first round of a study, which is planned on the model's prior.

# The standard deviation that a rating is taken to have about its rater's mean, in units of utility.
# It makes a rating on a 9-point scale as telling as in published consumer tests.
assumed_sigma <- 1.5

# A fit to no answers. It has the prior's moments, and keeps that prior as `vague`.
fit_before_answers <- function(model, given, region, call) {
  if (!"n_batches" %in% names(given) || is.null(given$n_respondents)) {
    abort(c(
      "A first round needs {.arg n_batches} and {.arg n_respondents}.",
      i = "For sets or runs that are the same for everyone, use {.fn choice_design} or
           {.fn mixture_design}."
    ), call)
  }
  cover <- round_cover(check_model(model, "fit", call)$region, region, call)
  model <- if (identical(cover, model$region)) model else model_on(model, cover, call)
  is_rated <- identical(given$answer, "rating")
  response <- if (is_rated) "measured" else "choice"
  vague <- prior_vague(model)
  moments <- prior_moments(vague, model, response, c(mean = 0, sd = 3), call)
  terms <- term_names(model, response)
  fit <- new_object(
    "fit",
    model = model, coefficients = stats::setNames(moments$mean, terms),
    root = `rownames<-`(moments$root, terms), posterior = list(edf = 0), vague = vague
  )
  if (is_rated) {
    fit[c("response", "sigma", "df_residual")] <- list("utility", assumed_sigma, Inf)
  }
  fit$batches <- if (has_own_prior(model)) {
    prior <- sd_priors["choice", ]
    batch_estimate(new_grouping(1, prior), prior)
  }
  fit
}

# Whether a round was planned before any answers.
is_first_round <- function(design) {
  !is.null(design$round$fit$vague)
}
