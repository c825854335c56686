# What compare_fits() needs of each response: which rows go together, and how well they are
# predicted.

# Such a key for each row of the answers, with zero for a none option.
option_keys <- function(answers, region) {
  replace(numeric(length(answers$none)), !answers$none, blend_keys(answers$points, region))
}

# A key for each answered set, which does not depend on the order of its alternatives.
answer_keys <- function(answers, region) {
  # Whole numbers have the same sum in any order.
  rowsum(round(1e9 * sin(option_keys(answers, region))), answers$observation)[, 1]
}

set_keys <- function(fit, call) {
  answers <- stored_answers(fit, call)
  keys <- answer_keys(answers, fit$model$region)[answers$observation]
  replace(rep(NA_real_, nrow(fit$data)), answers$rows, keys)
}

run_keys <- function(fit, call) {
  runs <- stored_runs(fit, call)
  replace(rep(NA_real_, nrow(fit$data)), runs$rows, blend_keys(runs$points, fit$model$region))
}

# A row for each row of the data of `whole`. `trained` has the `kind` and the `fit` that was made
# from the rows that are `used`.
choice_losses <- function(whole, trained, used, call) {
  answers <- stored_answers(whole, call)
  set <- answers$observation
  if (nlevels(answers$group) != nlevels(stored_answers(trained$fit, call)$group)) {
    abort("A fold holds all the answers of a group.", call)
  }
  p <- trained$kind$rows(replace(trained$fit, "data", list(whole$data)), call)$fitted[answers$rows]
  marks <- first_picks(answers)
  tied <- answers$kind$ties & rowsum(marks, set)[set] > 1
  counts <- marks * row_weights(answers) / (1 + tied)
  chance <- ifelse(tied, 1 - rowsum(p, set)[set], p)
  favourite <- p >= stats::ave(p, set, FUN = max) - float_noise
  hits <- counts * favourite / rowsum(1 * favourite, set)[set]
  losses <- matrix(0, nrow(whole$data), 3, dimnames = list(NULL, c("weight", "loss", "hits")))
  losses[answers$rows, ] <- cbind(counts, -counts * log(pmax(chance, 1e-300)), hits)
  losses
}

# What a `fit` expects of each run, without the effects of blocks and raters. A rater or a group
# that is among its `people` has their own tastes.
run_means <- function(fit, surface, people, runs, call) {
  betas <- rbind(average_draws(surface$estimate), people$people %||% people$classes)
  who <- if (is.null(people$people)) runs$group else runs$person_labels[runs$people]
  row <- 1 + if (is.null(who)) 0 else match(as.character(who), rownames(betas)[-1], 0)
  keys <- column_keys(t(runs$points))
  at <- engine_points(t(runs$points[!duplicated(keys), , drop = FALSE]), fit$model)
  check_memory(2 * nrow(betas) * ncol(at), "data", call)
  values <- model_utilities(surface$model, betas, at, NULL, call, "measured")
  if (!is.null(runs$shifts)) {
    runs$shifts[row > 1, ] <- 0 # Their own tastes include those.
  }
  values[cbind(row, match(keys, unique(keys)))] + order_shifts(fit, runs)
}

# Random effects have their variance `components` from the trained fit. They are predicted from the
# runs that were used, and shrunk as in that fit.
measured_losses <- function(whole, trained, used, call, components) {
  fit <- trained$fit
  runs <- with_carry_over(stored_runs(whole, call), fit$carried)
  runs <- with_covariates(runs, fit$covariates, fit$model, "measured", call)
  kind <- trained$kind
  errors <- runs$y - run_means(fit, kind$surface(fit), kind$population(fit), runs, call)
  random <- runs$random[names(runs$random) %in% components$source]
  variances <- components$variance[match(names(random), components$source)]
  if (!is.null(fit$panel)) {
    runs$factors <- runs$beside
    random <- c(random, list(runs$people))
    variances <- c(variances, fit$panel$generosity^2)
  }
  is_unseen <- function(factor) !all(factor %in% factor[used[runs$rows]])
  unseen <- names(Filter(is_unseen, runs$factors))
  if (length(unseen) > 0) {
    warn(c(
      "A fold holds all the runs of a level of {.val {unseen}}, so its errors include that level's
       effect and are too large.",
      i = "Leave out any level that has only one blend, such as a round of confirmation."
    ))
  }
  ridges <- c(numeric(length(runs$factors)), pmin(fit$sigma^2 / variances, 1e12))
  errors <- without_effects(errors, c(runs$factors, random), 1 * used[runs$rows], ridges)
  losses <- matrix(0, nrow(whole$data), 2, dimnames = list(NULL, c("weight", "loss")))
  losses[runs$rows, ] <- run_weights(runs) * cbind(1, errors^2)
  losses
}
