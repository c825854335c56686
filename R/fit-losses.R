# What compare_fits() needs of each response: which rows go together, and how well they are
# predicted.

# Equal alternatives get the same number, and different ones all but surely do not.
blend_keys <- function(points, region) {
  steps <- round(t(points) / column_widths(region) * 1000)
  colSums(steps * sqrt(seq_len(nrow(steps)) + pi))
}

set_keys <- function(fit, call) {
  answers <- stored_answers(fit, call)
  own <- replace(
    numeric(length(answers$none)), !answers$none, blend_keys(answers$points, fit$model$region)
  )
  set <- answers$observation
  # Whole numbers have the same sum in any order.
  keys <- rowsum(round(1e9 * sin(own)), set)[set]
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
  marks <- if (answers$kind$name == "count") answers$chosen else 1 * (answers$chosen == 1)
  tied <- answers$kind$ties & rowsum(marks, set)[set] > 1
  counts <- marks * row_weights(answers) / (1 + tied)
  chance <- ifelse(tied, 1 - rowsum(p, set)[set], p)
  favourite <- p >= stats::ave(p, set, FUN = max) - float_noise
  hits <- counts * favourite / rowsum(1 * favourite, set)[set]
  losses <- matrix(0, nrow(whole$data), 3, dimnames = list(NULL, c("weight", "loss", "hits")))
  losses[answers$rows, ] <- cbind(counts, -counts * log(pmax(chance, 1e-300)), hits)
  losses
}

measured_losses <- function(whole, trained, used, call) {
  runs <- stored_runs(whole, call)
  at <- engine_points(t(runs$points), whole$model)
  surface <- trained$kind$surface(trained$fit)
  errors <- runs$y - drop(
    model_utilities(surface$model, surface$estimate, at, NULL, call, "measured")
  )
  known <- 1 * used[runs$rows]
  # The effects are fitted to the runs that were used, one factor after the other.
  for (factor in rep(runs$factors, if (length(runs$factors) > 1) 50 else 1)) {
    errors <- errors - (rowsum(errors * known, factor) / pmax(rowsum(known, factor), 1))[factor]
  }
  losses <- matrix(0, nrow(whole$data), 2, dimnames = list(NULL, c("weight", "loss")))
  losses[runs$rows, ] <- cbind(1, errors^2)
  losses
}
