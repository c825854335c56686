# The summary of a fit. It starts with the results that are easiest to interpret: the quality of the
# fit, the best blend, and the effect of each ingredient over its range.

#' @export
summary.mixchoice_fit <- function(object, ...) {
  call <- current_env()
  warn_unused(...)
  kind <- fit_kind(check_fit(object))
  surface <- fit_surface(object)
  p_alike <- if (!is.null(object$difference)) stats::pnorm(-object$difference)
  summary <- new_object(
    "fit_summary",
    fit = object,
    coefficients = if (has_coefficients(object$model)) coefficient_tests(object, call),
    p_alike = p_alike
  )
  best <- optimum_points(surface$model, average_draws(surface$estimate), call, surface$response)
  pooled <- if (!has_coefficients(object$model) && !is.null(object[["data"]])) {
    with_pooled_answers(object, call)
  }
  n_different <- if (!is.null(pooled)) max(held_out_units(pooled, call), na.rm = TRUE)
  more <- c(kind$summary(object), list(
    best = mixture_table(best$points, surface$model$region), ranges = range_effects(surface, call),
    lack_of_fit = kind$lack_of_fit(object),
    held_out = if (!is.null(n_different)) held_out_score(pooled, n_different),
    n_different = if (is_choice_fit(object)) n_different
  ), if (is_scaled_fit(object)) run_checks(object, call))
  more$batch_r_squared <- if (is_scaled_fit(object)) batch_r_squared(object, call)
  replace(summary, names(more), more)
}

coefficient_tests <- function(fit, call) {
  table <- estimates_table(fit, NULL, 0.95, call)
  own_df <- intersect("df", names(table))
  table <- as.matrix(table[c("estimate", "std.error", own_df, "statistic", "p.value")])
  statistic <- if (is.finite(fit_surface(fit)$df)) "t" else "z"
  tests <- c(paste(statistic, "value"), paste0("Pr(>|", statistic, "|)"))
  dimnames(table) <- list(names(fit$coefficients), c("Estimate", "Std. Error", own_df, tests))
  table
}

# The summary's cross-validation refits five times, so it is skipped above this many distinct sets
# or blends.
most_held_out <- 200
# With fewer distinct sets than this for each dimension, a smooth fit depends heavily on its prior.
sets_per_dimension <- 3

# A row of compare_fits(); NULL if that would be slow or cannot be computed.
held_out_score <- function(fit, n) {
  if (n >= 3 && n <= most_held_out && !has_hidden_tastes(fit)) {
    row <- quietly_read(compare_fits(fit = fit, folds = 5))
    if (!anyNA(row)) row[4:5]
  }
}

#' @export
print.mixchoice_fit_summary <- function(x, ...) {
  print_fit_header(x$fit)
  if (!is.null(x$best)) {
    print_readable(x)
  }
  if (has_coefficients(x$fit$model)) {
    stats::printCoefmat(x$coefficients, ...)
    print_summary_notes(x$fit)
  } else if (!is.null(fit_population(x$fit))) {
    print_estimates(x$fit)
  } else {
    print_shared_estimates(x$fit)
  }
  print_fit_notes(x$fit)
  print_run_checks(x)
  print_reduction(x$fit)
  first <- paste("The first sample of a", if (is_choice_fit(x$fit)) "set" else "sitting")
  lapply(format_order_effects(x$fit, first), print_paragraph)
  if (isTRUE(x$p_alike < 0.01)) {
    print_paragraph(format_differences(x$fit, x$p_alike))
  }
  invisible(x)
}

format_differences <- function(fit, p) {
  allows_for_them <- isTRUE(fit$cluster) || !is.null(fit$panel)
  paste0(
    "People differ: each one's answers agree more than chance would make them (score test, p ",
    format_p(p), "). These estimates then describe nobody in particular",
    if (!allows_for_them) " and look too precise",
    ". Fit again with `random = TRUE` or `segments = 1:4`",
    if (isTRUE(fit$firth)) ", and `firth = FALSE`",
    if (!is.null(fit$arguments$by)) ", and `by = NULL`", "."
  )
}

print_readable <- function(x) {
  noun <- paste0(if (!is.null(fit_population(x$fit))) "mean ", fit_words(x$fit)$noun)
  region <- x$fit$model$region
  say <- function(...) writeLines(c(strwrap(paste0(...), getOption("width")), ""))
  if (!is.null(x$batch_r_squared)) {
    say(
      "R-squared is ", sprintf("%.2f", x$batch_r_squared),
      ": the surface explains that share of the ",
      "variance between the batches' means. The rest is the batches' own errors, chance in their ",
      "means, and any lack of fit.",
      if (length(terms_needed(x$fit$model, "measured")) >= count_tastings(x$fit)$batches) {
        " With as many terms as batches, that says nothing."
      }
    )
  }
  if (!is.null(x$held_out)) {
    say(format_held_out(x$held_out, x$fit, is.null(x$batch_r_squared)))
  }
  if (!is.null(x$lack_of_fit)) {
    say(format_lack_of_fit(x$lack_of_fit))
  }
  best <- t(data.matrix(round_blends(x$best, region)))
  say(
    "The highest ", noun, " is at ", format_point(best, region),
    ". best_mixture() says how sure that is."
  )
  if (!is.null(x$ranges)) {
    writeLines(strwrap(paste0(
      "Each variable is moved over its range, through the centre. `change` is the difference in ",
      noun, " between the ends, and `span` is the highest minus the lowest value on the way:"
    ), getOption("width")))
    shown <- x$ranges
    shown[1:2] <- lapply(shown[1:2], function(ends) format_number(zapsmall(ends, 9), 5))
    shown[3:5] <- lapply(shown[3:5], function(values) format(signif(zapsmall(values, 4), 3)))
    shown[is.na(x$ranges)] <- ""
    print(shown)
    writeLines("")
    if (isTRUE(x$n_different < sets_per_dimension * count_dimensions(region))) {
      say(
        "There are few different sets for so many ingredients, so these figures still owe much to ",
        "the prior, which expects liking to fall towards every vertex."
      )
    }
  }
}

format_held_out <- function(score, fit, with_r_squared) {
  if (is_pass_fit(fit)) {
    return(paste0(
      "Of held-out runs, ", format_percent(score$hit_rate), " had the outcome that was predicted. ",
      "The log loss was ", format_number(score$log_loss, 3), "."
    ))
  }
  if (is_choice_fit(fit)) {
    return(paste0(
      "In held-out sets, the predicted favourite got ", format_percent(score$hit_rate),
      " of the answers. The log loss was ", format_number(score$log_loss, 3),
      if (fit$arguments$answer %in% c("choice", "count")) {
        paste0(
          ", against ", format_number(-fit$null_log_likelihood / fit$n_choices, 3), " for guessing"
        )
      },
      "."
    ))
  }
  paste0(
    "Held-out blends are predicted with a typical error of ", format_number(score$rmse, 3),
    if (with_r_squared) sprintf(" (R-squared %.3f).", score$r_squared) else " in a single value."
  )
}
