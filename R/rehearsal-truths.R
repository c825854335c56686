# The truths of a rehearsal.

# A list with the `liking` and the `seed` of each study. A study is the same however many there are.
rehearsal_truths <- function(truth, settings, n, seed, call) {
  likings <- if (rlang::is_bare_list(truth)) unname(truth) else list(truth)
  if (length(likings) == 0 || !all(vapply(likings, is.function, NA))) {
    prior <- truth %||% settings[["prior"]] %||% prior_vague(settings$model)
    likings <- drawn_likings(prior, settings$model, n, seed, call)
  }
  seeds <- with_own_seed(seed, floor(stats::runif(n) * 1e9))
  Map(function(liking, seed) list(liking = liking, seed = seed), rep_len(likings, n), seeds)
}

# Each has a `model` and its coefficients `beta`.
drawn_likings <- function(prior, model, n, seed, call) {
  if (!is_object(prior, "prior") && !is_object(prior, "fit")) {
    abort_must(prior, "a prior, a function of the blends or a list of those", "truth", call)
  }
  own <- prior[["model"]] %||% model
  if (!identical(region_columns(own$region), region_columns(model$region))) {
    abort("{.arg truth} must have the ingredients and process variables of {.arg model}.", call)
  }
  prior <- align_prior(prior, own, "truth", call)
  if (has_tastes(prior)) {
    abort(c(
      "{.arg truth} has people who differ, but a rehearsal has its own.",
      i = "Give the prior of their mean, and their spread as {.code panel = list(taste_sd =)}."
    ), call)
  }
  draws <- meant_draws(prior, own, max(n, 256), seed, call)
  rows <- rep_len(with_own_seed(seed, sample.int(nrow(draws))), n)
  lapply(rows, function(row) list(model = own, beta = draws[row, , drop = FALSE]))
}

# The true utility of each of the `points` (columns).
true_liking <- function(liking, points, region, call) {
  if (is.function(liking)) {
    design <- list(mixtures = points, model = list(region = region))
    return(true_utilities(design, liking, call, "truth"))
  }
  drop(utilities_from(liking$model, liking$beta, points, "none", call, "choice"))
}
