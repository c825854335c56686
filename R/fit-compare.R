#' Compare fits by how well they predict held-out data
#'
#' Compares a [smooth_model()] with polynomials, or any models that are not nested, by
#' cross-validation. All answers to a choice set, and all runs of a blend, are held out together, so
#' the score is for blends that the fit has not seen.
#'
#' @param ... Fits to the same data, named or not, or one list of them.
#' @param folds The number of folds. With fewer different sets or blends, each is a fold.
#' @param seed The [seed][mixchoice-package] of the split.
#' @return A data frame with a row for each fit. `parameters` is the effective number of parameters.
#'
#'   For choices, `log_loss` is minus the mean log probability of a held-out answer, and `hit_rate`
#'   the share of answers in which the predicted favourite was chosen. A ranking counts by its first
#'   place. For measurements, `rmse` is the root mean squared error, and `r_squared` the share of
#'   the variance that is predicted. Fixed and random effects are estimated from the other folds.
#'
#'   `excess` is how far the log loss, or the mean squared error, lies above that of the best fit,
#'   and `excess_se` its standard error over the sets or blends. A fit that cannot be made without
#'   some fold gets `NA` and a warning.
#' @concept analysis
#' @export
#' @examples
#' runs <- sample_region(3, n = 30, seed = 1)
#' runs$yield <- exp(-8 * (runs$x1 - 0.4)^2) + runs$x2 + sin(1:30) / 20
#' compare_fits(
#'   quadratic = fit_mixture(runs, scheffe_model(3, order = 2), "yield"),
#'   smooth = fit_mixture(runs, smooth_model(3), "yield")
#' )
compare_fits <- function(..., folds = 10, seed = 1) {
  call <- current_env()
  fits <- collect_objects(rlang::enquos(...), "fit", check_fit, call)
  folds <- check_count(folds, min = 2)
  seed <- check_seed(seed)
  for (fit in fits) {
    fit_data(fit, call)
    check_same_answers(fits[[1]], fit, call)
  }
  fits <- lapply(fits, with_pooled_answers, call)
  units <- shared_units(fits, call)
  scores <- Map(function(fit, units, name) {
    tryCatch(cross_validate(fit, units, folds, seed, call), mixchoice_error = function(error) {
      warn(c(
        "{.val {name}} cannot be fitted without one of the folds, so it has no score.",
        x = "{rlang::cnd_header(error)}",
        i = if (folds < max(units, na.rm = TRUE)) "More {.arg folds} leave it more data."
      ))
      NULL
    })
  }, fits, units, names(fits))
  rows <- Map(function(fit, score) score_row(fit, score, call), fits, scores)
  cbind(fit = names(fits), do.call(rbind, unname(rows)), excess_over_best(scores))
}

# For each row of the data, the number of its set or blend among the different ones; NA if unused.
held_out_units <- function(fit, call) {
  keys <- fit_kind(fit)$unit_keys(fit, call)
  structure(match(keys, sort(unique(keys))), keys = sort(unique(keys)))
}

# held_out_units() for each fit. A number means the same set or blend in every fit, whatever the
# order of the rows.
shared_units <- function(fits, call) {
  first <- held_out_units(fits[[1]], call)
  if (max(first, na.rm = TRUE) < 2) {
    abort("The data have only one set or blend, so nothing can be held out.", call)
  }
  lapply(fits, function(fit) {
    own <- if (identical(fit$data, fits[[1]]$data)) first else held_out_units(fit, call)
    if (!identical(attr(own, "keys"), attr(first, "keys"))) {
      abort("The fits' blends cannot be matched. Fit every model to the same table.", call)
    }
    own
  })
}

# A row for each distinct set or blend, with its total `weight`, `loss` and, for choices, `hits`.
cross_validate <- function(fit, units, folds, seed, call) {
  n <- max(units, na.rm = TRUE)
  fold <- with_own_seed(seed, sample(rep_len(seq_len(min(folds, n)), n)))[units]
  parts <- lapply(seq_len(min(folds, n)), function(k) {
    trained <- quietly_read(stats::update(fit, data = fit$data[which(fold != k), , drop = FALSE]))
    trained <- list(kind = fit_kind(trained), fit = trained)
    losses <- fit_kind(fit)$losses(fit, trained, !fold %in% k, call)
    rowsum(losses[which(fold == k), , drop = FALSE], units[which(fold == k)])
  })
  scores <- do.call(rbind, parts)
  scores[order(as.integer(rownames(scores))), , drop = FALSE]
}

score_row <- function(fit, scores, call) {
  mean_of <- function(column) {
    if (is.null(scores)) NA_real_ else sum(scores[, column]) / sum(scores[, "weight"])
  }
  row <- data.frame(
    model = fit_kind(fit)$label(fit), parameters = count_coefficients(fit)
  )
  if (!is_scaled_fit(fit)) {
    return(cbind(row, log_loss = mean_of("loss"), hit_rate = mean_of("hits")))
  }
  observed <- stats::na.omit(fit_rows(fit, call)$observed)
  variance <- mean((observed - mean(observed))^2)
  cbind(row, rmse = sqrt(mean_of("loss")), r_squared = 1 - mean_of("loss") / variance)
}

excess_over_best <- function(scores) {
  totals <- vapply(scores, function(x) if (is.null(x)) NA_real_ else sum(x[, "loss"]), 1)
  rows <- lapply(unname(scores), function(own) {
    if (is.null(own)) {
      return(c(NA_real_, NA_real_))
    }
    gaps <- own[, "loss"] - scores[[which.min(totals)]][, "loss"]
    weights <- own[, "weight"]
    excess <- sum(gaps) / sum(weights)
    c(excess, sqrt(length(gaps)) * stats::sd(gaps - excess * weights) / sum(weights))
  })
  stats::setNames(as.data.frame(do.call(rbind, rows)), c("excess", "excess_se"))
}
