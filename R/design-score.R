# Scoring a design: its draws, its criterion and the threads that fit.

# The identified draws to judge a design on; NULL if its response uses none.
design_draws <- function(design, prior, call, arg = "prior") {
  response <- design_response(design)
  if (!response$uses_draws) {
    if (!is.null(prior)) {
      abort("A design for {response$noun} needs no {.arg {arg}}. Leave it out.", call)
    }
    return(NULL)
  }
  design_prior(design, prior, call, arg)$draws
}

design_prior <- function(design, prior, call, arg = "prior") {
  if (is.null(prior) && is.null(design$prior)) {
    abort("This design has no prior of its own, so give {.arg {arg}}.", call)
  }
  align_prior(prior %||% design$prior, design$model, arg, call)
}

# The same for `beta`, whose default is the mean of the design's prior.
beta_draws <- function(design, beta, call) {
  own <- !is.null(design$prior) && design_response(design)$uses_draws
  design_draws(design, beta %||% if (own) mean_prior(design$prior), call, "beta")
}

judging_criterion <- function(design, reference, average, call) {
  new_criterion(
    design$criterion$name %||% "I",
    check_average(average %||% design$criterion$average %||% "mean", call),
    check_reference(reference, call) %||% design$criterion$reference
  )
}

# As SetsArgs and DesignArgs in the binding.
sets_args <- function(design) {
  list(mixtures = design$mixtures, n_alts = design_alts(design))
}

design_args <- function(design, draws) {
  list(problem = problem_args(design$model, design$response, draws), sets = sets_args(design))
}

judging_args <- function(design, draws, criterion, call, threads = NULL) {
  reference <- resolve_reference(criterion$reference, design$model, design$response, call)
  list(
    design = design_args(design, draws), reference = reference$point,
    threads = judging_threads(design, draws, threads, call)
  )
}

judging_threads <- function(design, draws, threads, call) {
  r <- n_terms(design$model, design$response)
  expansion <- r * design_alts(design) * design_sets(design)
  shared <- 4 * length(draws) + expansion + 20 * r^2
  fit_threads(threads, shared, 3 * expansion + 6 * r^2, c("design", "prior"), call)
}

criteria_table <- function(design, draws, criterion, call, subject = "The design") {
  scores <- score_design(design, draws, criterion, call)
  warn_infinite(scores, design, draws, call, subject)
  as.data.frame(scores[c(criterion_names, "average_variance")])
}

score_design <- function(design, draws, criterion, call, threads = NULL) {
  args <- c(judging_args(design, draws, criterion, call, threads), average = criterion$average)
  run_engine("score", args, call, if (interactive()) "Scoring")
}

design_rank <- function(design, call) {
  run_engine("rank", list(design = design_args(design, NULL)), call)
}

warn_infinite <- function(scores, design, draws, call, subject = "The design") {
  if (all(is.finite(unlist(scores)))) {
    return(invisible())
  }
  r <- n_terms(design$model, design$response)
  rank <- design_rank(design, call)
  warn(if (rank < r) {
    c(
      "{subject} is singular, so it scores {.code Inf}.",
      x = "It identifies only {rank} of the model's {r} coefficients.",
      i = "Add more, or more varied, mixtures, or use a lower order."
    )
  } else {
    failed <- scores$singular_draws
    c(
      if (failed > 0) {
        "{subject} is numerically singular for {failed} of {NROW(draws)} draw{?s}, so it scores
         {.code Inf}."
      } else {
        "{subject} has variances too large to represent, so they are {.code Inf}."
      },
      x = "The utilities within some sets are so far apart that the choices tell almost nothing.",
      i = "Use a narrower prior, or closer alternatives."
    )
  })
}
