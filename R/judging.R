# What a design is judged on: its draws, its criterion and the threads that fit.

# The identified draws to judge a design on; NULL for a measured response.
design_draws <- function(design, prior, call, arg = "prior") {
  if (design$response == "measured") {
    if (!is.null(prior)) {
      abort("A design for a measured response needs no {.arg {arg}}. Leave it out.", call)
    }
    return(NULL)
  }
  if (is.null(prior) && is.null(design$prior)) {
    abort("This design has no prior of its own, so give {.arg {arg}}.", call)
  }
  align_prior(prior %||% design$prior, design$model, arg, call)$draws
}

# The same for `beta`, whose default is the mean of the design's prior.
beta_draws <- function(design, beta, call) {
  design_draws(design, beta %||% if (!is.null(design$prior)) prior_mean(design$prior), call, "beta")
}

judging_criterion <- function(design, reference, average, call) {
  new_criterion(
    design$criterion$name %||% "I",
    check_average(average %||% design$criterion$average %||% "mean", call),
    check_reference(reference, call) %||% design$criterion$reference
  )
}

judging_args <- function(design, draws, criterion, call, threads = NULL) {
  reference <- resolve_reference(criterion$reference, design$model, design$response, call)
  c(design_args(design, draws), list(
    reference = reference$point, average = criterion$average,
    threads = judging_threads(design, draws, threads, call)
  ))
}

judging_threads <- function(design, draws, threads, call) {
  r <- n_terms(design$model, design$response)
  expansion <- r * design_alts(design) * design_sets(design)
  shared <- 4 * length(draws) + expansion + 20 * r^2
  fit_threads(threads, shared, 3 * expansion + 6 * r^2, c("design", "prior"), call)
}
