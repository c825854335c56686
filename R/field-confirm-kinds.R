# The kinds of confirmation test. A `test` has its `kind`, `margin`, `level`, the `sign` of the goal
# and the `noun` of its response. Differences are new less current, in the goal's direction.
#
# expected(fit, at, sign, call)   the fit's `estimate` of the difference between the two blends, its
#                                 `se`, the `batch_variance` of a difference, and any `sd`
# power(n, difference, test)      the chance of passing; either of the first two may be a vector
# task(n, test)                   who does what, in a sentence
# analyse(answers, design, call)  the `estimate`, its `bound`, `n`, `ties`, the `p_value` of the
#                                 test and that of being `better`, and the `evidence` in words

confirmation_kind <- function(test) {
  switch(test$kind, pairs = pair_test_kind(), paired = t_test_kind(TRUE), t_test_kind(FALSE))
}

confirmation_kind_name <- function(fit, call) {
  if (fit_surface(fit)$df == 0) {
    abort("The fit has no estimate of its error, which a test's size needs. Fit fewer terms.", call)
  }
  is_rated <- !is.null(fit$panel) || any(is_named_like(run_labels(fit), people_words))
  if (fit_answer(fit) != "rating") "pairs" else if (is_rated) "paired" else "two samples"
}

format_claim <- function(test) {
  if (test$margin == 0) {
    return("better than the current product")
  }
  margin <- format_margin(test$margin, test$noun, test$kind == "pairs")
  paste("no worse than the current product by", margin)
}

expected_difference <- function(fit, at, sign, call) {
  found <- surface_changes(fit_surface(fit), at[, 2], at[, 1], call)
  list(estimate = sign * found$change, se = found$se, batch_variance = 2 * batch_variance(fit))
}

pair_test_kind <- function() {
  # The test passes if more people than this choose the new blend.
  critical <- function(n, test) stats::qbinom(test$level, n, stats::plogis(-test$margin))
  list(
    # Where people differ, the split is nearer to even than their mean utilities would make it.
    expected = function(fit, at, sign, call) {
      surface <- fit_surface(fit)
      share <- surface_shares(surface, surface$estimate, at, c(1, 1), logical(2), FALSE, call)[[1]]
      odds <- sign * stats::qlogis(min(max(share, 1e-12), 1 - 1e-12))
      replace(expected_difference(fit, at, sign, call), "estimate", odds)
    },
    power = function(n, difference, test) {
      stats::pbinom(critical(n, test), n, stats::plogis(difference), lower.tail = FALSE)
    },
    task = function(n, test) {
      paste0(
        count_of(n, "person", "people"), " each taste both and choose one. The new blend passes ",
        "if at least ", format_count(critical(n, test) + 1),
        if (test$sign > 0) " choose" else " reject", " it. Ties are left out."
      )
    },
    analyse = analyse_pairs
  )
}

analyse_pairs <- function(answers, design, call) {
  test <- design$test
  counts <- pair_counts(answers, design, call)
  wins <- counts[[if (test$sign > 0) "new" else "current"]]
  n <- counts[["new"]] + counts[["current"]]
  if (n == 0) {
    abort("Nobody in {.arg answers} chose either blend, so there is nothing to test.", call)
  }
  p_value <- function(share) stats::pbinom(wins - 1, n, share, lower.tail = FALSE)
  bound <- stats::qbeta(1 - test$level, wins, n - wins + 1)
  list(
    estimate = wins / n, bound = bound, n = n, ties = counts[["ties"]],
    p_value = p_value(stats::plogis(-test$margin)), better = p_value(0.5),
    evidence = paste0(
      format_count(wins), " of ", count_of(n, "person", "people"),
      if (test$sign > 0) " chose" else " rejected", " it",
      if (counts[["ties"]] > 0) paste0(" (", count_of(counts[["ties"]], "tie"), " left out)"),
      ", so with ", 100 * test$level, "% confidence at least ", format_percent(bound), " would"
    )
  )
}

t_test_kind <- function(is_paired) {
  list(
    expected = function(fit, at, sign, call) {
      expected <- expected_difference(fit, at, sign, call)
      if (is_paired) {
        return(c(expected, sd = sqrt(2 * (stats::sigma(fit)^2 + taste_variance(fit, at, call)))))
      }
      # Each run is a batch of its own.
      c(replace(expected, "batch_variance", 0), sd = sqrt(fit_surface(fit)$run_variance))
    },
    power = function(n, difference, test) {
      n_samples <- 2 - is_paired
      df <- (n - 1) * n_samples
      shift <- sqrt(n / n_samples) * (difference + test$margin) / test$sd
      suppressWarnings(stats::pt(stats::qt(test$level, df), df, shift, lower.tail = FALSE))
    },
    task = function(n, test) {
      if (is_paired) {
        return(paste(count_of(n, "person", "people"), "each rate both, for a paired t-test."))
      }
      paste("Make and measure", format_count(n), "batches of each blend, for a two-sample t-test.")
    },
    analyse = analyse_means
  )
}

# Half the variance between people of their difference between the two blends.
taste_variance <- function(fit, at, call) {
  people <- fit_population(fit)
  between <- 0
  if (!is.null(people$classes)) {
    surface <- fit_surface(fit)
    values <- model_utilities(surface$model, people$classes, at, NULL, call, surface$response)
    gaps <- values[, 1] - values[, 2]
    between <- sum(people$sizes * (gaps - sum(people$sizes * gaps))^2)
  }
  between / 2 + sum(fit$panel$tastes^2)
}

analyse_means <- function(answers, design, call) {
  test <- design$test
  samples <- lapply(pair_values(answers, design, call), `*`, test$sign)
  sizes <- lengths(samples)
  df <- sum(sizes - 1)
  squares <- sum(vapply(samples, function(x) sum((x - mean(x))^2), 1))
  if (min(sizes) < 2 || squares == 0) {
    abort("A t-test needs several values for each blend, which are not all the same.", call)
  }
  estimate <- sum(vapply(samples, mean, 1) * c(1, -1)[seq_along(samples)])
  se <- sqrt(squares / df * sum(1 / sizes))
  p_value <- function(margin) stats::pt((estimate + margin) / se, df, lower.tail = FALSE)
  bound <- estimate - stats::qt(test$level, df) * se
  by <- function(x) paste(if (x > 0) "ahead by" else "behind by", format_number(abs(x), 2))
  list(
    estimate = estimate, bound = bound, n = sum(sizes), ties = 0, p_value = p_value(test$margin),
    better = p_value(0),
    evidence = paste0(
      "it was ", by(estimate), " over ",
      if (length(sizes) == 1) count_of(sizes, "person", "people") else count_of(sum(sizes), "run"),
      ", so with ", 100 * test$level, "% confidence it is at worst ", by(bound)
    )
  )
}
