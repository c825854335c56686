# Computing a design's criteria, and choosing the draws and the number of threads for that.

# The aligned prior to score a design with; NULL if its information does not depend on a prior.
judging_prior <- function(design, prior, call, arg = "prior") {
  response <- design_response(design)
  if (!response$uses_draws) {
    if (!is.null(prior)) {
      abort("A design for {response$noun} needs no {.arg {arg}}. Leave it out.", call)
    }
    return(NULL)
  }
  design_prior(design, prior, call, arg)
}

design_draws <- function(design, prior, call, arg = "prior") {
  judging_prior(design, prior, call, arg)$draws
}

design_prior <- function(design, prior, call, arg = "prior") {
  if (is.null(prior %||% design$prior) && has_own_prior(design$model)) {
    prior <- prior_vague(design$model)
  }
  if (is.null(prior) && is.null(design$prior)) {
    abort("This design has no prior of its own, so give {.arg {arg}}.", call)
  }
  prior <- align_prior(prior %||% design$prior, design$model, arg, call)
  check_tastes_apply(prior, design$response, arg, call)
}

# The draws for `beta`, whose default is the mean of the design's prior.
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

# The fields of SetsArgs in the binding, and below those of DesignArgs.
sets_args <- function(design) {
  list(mixtures = engine_points(design$mixtures, design$model), n_alts = design_alts(design))
}

design_args <- function(design, draws, repeats = NULL) {
  model <- limit_model(design$model, design$rules)
  blocks_count <- !design_response(design)$block_effects || isTRUE(design$block_effects)
  blocks <- if (blocks_count) set_blocks(design)
  problem <- problem_args(model, design$response, draws, blocks, design$block_sd)
  problem$known <- if (counts_on_prior(design)) {
    known_args(model, design$response, design$prior, repeats %||% design$round$repeats)
  }
  list(problem = problem, sets = sets_args(design))
}

# Whether prior information is added to the design's own: from a smooth model's prior, or from
# earlier rounds.
counts_on_prior <- function(design) {
  has_own_prior(design$model) || is_later_round(design)
}

# A smooth model's design is scored with the prior that its fit will use. This makes `prior` that
# prior.
analysed_with <- function(design, prior) {
  adopts <- has_own_prior(design$model) && !is_later_round(design)
  if (adopts && !is.null(prior)) replace(design, "prior", list(prior)) else design
}

n_parameters <- function(design, draws = design$prior$draws) {
  if (is.null(tastes_of(draws))) n_terms(design$model, design$response) else ncol(draws)
}

judging_args <- function(design, draws, criterion, call, threads = NULL) {
  reference <- resolve_reference(criterion$reference, design$model, design$response, call)
  list(
    design = design_args(design, draws), reference = reference$point,
    threads = judging_threads(design, draws, threads, call)
  )
}

judging_threads <- function(design, draws, threads, call) {
  r <- n_parameters(design, draws)
  expansion <- r * design_alts(design) * design_sets(design)
  shared <- 4 * length(draws) + expansion + 20 * r^2
  fit_threads(threads, shared, 3 * expansion + 6 * r^2, c("design", "prior"), call)
}

# The criteria, with any standard errors that come from drawing an open prior.
criteria_table <- function(design, scores, draws, call, subject = "The design") {
  warn_infinite(scores, design, draws, call, subject)
  table <- as.data.frame(scores[c(criterion_names, "average_variance")])
  structure(table, se = if (any(scores$errors > float_noise, na.rm = TRUE)) scores$se)
}

score_design <- function(design, draws, criterion, call, threads = NULL) {
  args <- c(judging_args(design, draws, criterion, call, threads), average = criterion$average)
  scores <- run_engine("score", args, call, "Scoring")
  scores$errors <- stats::setNames(scores$errors, criterion_names)
  scores
}

# An open prior is sampled until each criterion's relative standard error, computed as if the draws
# were independent, is below `wanted_error`. The user is told if it stays above `doubtful_error`.
wanted_error <- 0.008
doubtful_error <- 0.012

# The `scores` of a design under an aligned prior, and the `draws` that they were computed on. An
# open prior gets new draws, which no search has used.
judge_design <- function(design, prior, criterion, call, threads = NULL, n = 2048) {
  design <- analysed_with(design, prior)
  if (!design_response(design)$uses_draws || !is_open(prior)) {
    draws <- if (design_response(design)$uses_draws) prior$draws
    return(list(draws = draws, scores = score_design(design, draws, criterion, call, threads)))
  }
  most <- most_draws(design, prior)
  n <- min(n, most)
  draws <- meant_draws(prior, design$model, n, judging_seed, call)
  scores <- score_design(design, draws, criterion, call, threads)
  error <- max(scores$errors)
  if (is.finite(scores$D) && isTRUE(error > wanted_error) && n < most) {
    more <- ceiling(n * max(2, 1.2 * (error / wanted_error)^2))
    return(judge_design(design, prior, criterion, call, threads, more))
  }
  slopes <- c(D = 1, I = scores$I, A = scores$A)
  if (criterion$average == "log") {
    slopes[] <- c(n_parameters(design, draws), 1, 1)
  }
  scores$se <- replace(scores$errors * slopes, !is.finite(scores$D * slopes), Inf)
  scores$doubtful <- doubtful_for(design, prior, n)
  list(draws = draws, scores = scores)
}

# The relative standard error above which the user is told. Mixed, latent-class and smooth models
# get so few draws that every prior would exceed the usual threshold, so theirs is higher.
doubtful_for <- function(design, prior, n) {
  few <- has_tastes(prior) || counts_on_prior(design)
  doubtful_error * if (few) sqrt(4096 / n) else 1
}

# The caution for criteria whose standard error is still large after the maximum number of draws;
# NULL if there are none.
caution_about <- function(scores, names, average) {
  names <- names[which(is.finite(scores$se[names]) & scores$errors[names] > scores$doubtful)]
  if (length(names) > 0 && average == "mean") {
    errors <- paste(format_number(scores$se[names], 2), "for", names)
    paste0(
      "A few extreme draws rule the mean over this prior, so its standard error is ",
      toString(errors), ". `average = \"log\"` is not ruled by them."
    )
  }
}

# The maximum number of draws for scoring a design, chosen so that scoring takes a few seconds.
most_draws <- function(design, prior = NULL) {
  if (counts_on_prior(design)) {
    return(256) # The added prior information makes the criteria vary little between draws.
  }
  r <- n_parameters(design, prior$draws)
  if (has_tastes(prior)) {
    n_options <- design_sets(design) * design_alts(design) / count_blocks(design)
    return(min(512, max(32, round(5e7 / (r * n_options * (400 + r^2))))))
  }
  cost <- 1000 + r^3 + design_sets(design) * design_alts(design) * (100 + r^2 / 2)
  min(2^18, max(512, round(2e9 / cost)))
}

design_rank <- function(design, call) {
  run_engine("rank", list(design = design_args(design, NULL)), call)
}

lost_terms <- function(design, call) {
  lost <- run_engine("lost", list(design = design_args(design, NULL)), call)
  term_names(design$model, design$response)[lost]
}

warn_infinite <- function(scores, design, draws, call, subject = "The design") {
  if (all(is.finite(unlist(scores[intersect(names(scores), criterion_names)])))) {
    return(invisible())
  }
  r <- n_terms(design$model, design$response)
  rank <- design_rank(design, call)
  warn(if (rank < r) {
    c(
      "{subject} is singular, so it scores {.code Inf}.",
      x = "It identifies only {rank} of the model's {r} coefficients, and cannot tell
           {enumerate(lost_terms(design, call), 12)} from the others.",
      i = "Add more, or more varied, mixtures, or use a lower order."
    )
  } else if (!is.null(tastes_of(draws))) {
    c("{subject} cannot identify how people differ, so it scores {.code Inf}.", i = tastes_cure)
  } else {
    failed <- scores$singular_draws
    c(
      if (failed > 0) {
        "{subject} is numerically singular for {failed} of {NROW(draws)} draw{?s}, so it scores
         {.code Inf}."
      } else {
        "{subject} has variances too large to represent, so they are {.code Inf}."
      },
      x = "The utilities within some sets are so far apart that the choices carry almost no
           information.",
      i = "Use a narrower prior, or closer alternatives."
    )
  })
}
