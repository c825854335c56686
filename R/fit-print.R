# Printing a fit. A printout has a header, the estimates and any notes, and that of a summary has
# further notes after its coefficients.

#' @export
print.mixchoice_fit <- function(x, ...) {
  print_fit_header(x)
  print_estimates(x)
  print_fit_notes(x)
  print_reduction(x)
  invisible(x)
}

print_fit_header <- function(fit) {
  people <- if (is.null(fit$segments)) "Mixed" else paste0(length(fit$shares), "-segment")
  switch(fit_kind(fit)$name,
    measured = print_measured_header(fit), mixed = print_mixed_header(fit),
    passes = print_pass_header(fit), tastes = print_choice_header(fit, paste(people, "logit")),
    print_choice_header(fit, "Multinomial logit")
  )
}

print_estimates <- function(fit) {
  if (!has_coefficients(fit$model)) {
    print_smooth_estimates(fit)
  } else if (!is.null(fit$segments)) {
    print_classes(fit)
  } else {
    print_coefficients(fit)
  }
}

print_fit_notes <- function(fit) {
  if (!is.null(fit$groups)) {
    return(print_group_test(fit))
  }
  if (!is.null(fit$tastes) && has_coefficients(fit$model) && is_correlated(fit$tastes)) {
    print_correlations(fit[["cov"]])
  }
  if (!is.null(fit$covariates)) {
    print_covariates(fit)
  }
  if (!is.null(fit$selection)) {
    print_selection(fit)
  }
  lapply(fit$cautions, print_paragraph)
}

print_summary_notes <- function(fit) {
  kind <- fit_kind(fit)
  if (kind$name %in% c("measured", "mixed") && kind$is_testable) {
    print_paragraph(
      if (kind$name == "mixed") "The degrees of freedom are Satterthwaite's. ",
      "A linear coefficient is the response at a vertex, so its test says little."
    )
    if (nrow(fit$table) > 0) print(fit$table, signif.stars = FALSE)
  } else if (!is.null(fit$shares)) {
    print_paragraph("Shares of people: ", toString(format_percent(fit$shares)), ".")
  }
}

print_choice_header <- function(fit, name) {
  nouns <- c(rank = "ranking", best_worst = "best-worst answer")
  noun <- c(nouns[names(nouns) %in% fit$arguments$answer], "choice")[[1]]
  writeLines(paste(
    name, "fit to", count_of(fit$n_choices, noun), "of",
    count_of(fit$n_respondents, "respondent")
  ))
  print_fields(
    Model = format(fit$model), Scale = format_scale(fit$model), Rounds = format_rounds(fit),
    Batches = format_batches(fit), Covariates = format_covariates(fit),
    Method = paste0(
      format_method(fit),
      if (!is.null(fit$n_draws)) paste(", simulated with", format_count(fit$n_draws), "draws each"),
      if (!is.null(fit$arguments$weights)) paste(", weighted by", fit$arguments$weights),
      if (fit$cluster) ", with standard errors clustered by respondent"
    ),
    `Log-likelihood` = sprintf(
      "%.2f (%.2f for random choices)", fit$log_likelihood, fit$null_log_likelihood
    )
  )
  writeLines("")
}

print_measured_header <- function(fit) {
  name <- if (is.null(fit$posterior)) "Least-squares fit of" else "Fit of"
  counts <- count_tastings(fit)
  print_title(name, fit, counts)
  print_fields(
    Model = format(without_none(fit$model)), Scale = format_scale(fit$model),
    Rounds = format_rounds(fit), Method = format_posterior(fit), Weights = fit$arguments$weights,
    Effects = format_effects(fit), Random = format_random(fit), People = format_panel(fit),
    Batches = format_batches(fit), Covariates = format_covariates(fit),
    Error = paste(
      format_number(fit$sigma, 3), "on", round(fit$df_residual, 1), "degrees of freedom"
    ),
    `R-squared` = if (is.null(counts)) {
      sprintf("%.3f about the mean (%.3f adjusted)", fit$r_squared, fit$adj_r_squared)
    }
  )
  writeLines("")
}

print_pass_header <- function(fit) {
  writeLines(paste0(
    "Logistic fit of ", fit$response, " to ", count_of(round(fit$n_runs, 1), "run"), ", of which ",
    format_count(round(fit$n_passed, 1)), " passed"
  ))
  print_fields(
    Model = format(without_none(fit$model)), Scale = format_scale(fit$model),
    Rounds = format_rounds(fit), Weights = fit$arguments$weights, Method = format_method(fit)
  )
  writeLines("")
}

format_method <- function(fit) {
  format_posterior(fit) %||% if (fit$firth) "Firth's penalised likelihood" else "maximum likelihood"
}

print_mixed_header <- function(fit) {
  print_title("REML fit of", fit, count_tastings(fit))
  print_fields(
    Model = format(without_none(fit$model)), Scale = format_scale(fit$model),
    Rounds = format_rounds(fit), Weights = fit$arguments$weights, Effects = format_effects(fit),
    Random = format_random(fit), Batches = format_batches(fit), Error = format_number(fit$sigma, 3)
  )
  writeLines("")
}

print_title <- function(name, fit, counts) {
  size <- if (is.null(counts)) {
    count_of(fit$n_runs, "run")
  } else {
    batches <- count_of(counts$batches, "batch", "batches")
    if (counts$people > 0) {
      paste0(batches, ", rated by ", count_of(counts$people, "person", "people"))
    } else {
      paste0(batches, ", with ", count_of(fit$n_runs, "reading"))
    }
  }
  writeLines(paste(name, fit$response, "to", size))
}

format_effects <- function(fit) {
  effects <- fit$arguments$effects
  effects <- effects[is.null(fit$panel) | !is_named_like(as.character(effects), people_words)]
  if (length(effects) > 0) enumerate(effects)
}

format_random <- function(fit) {
  random <- fit$components[fit$components$source %in% random_columns(fit$arguments), ]
  if (NROW(random) > 0) {
    enumerate(paste0(
      random$source, " (", random$levels, " levels, standard deviation ",
      format_number(random$sd, 3), ")"
    ))
  }
}

format_panel <- function(fit) {
  if (!is.null(fit$panel)) {
    shares <- round(unlist(fit$panel[c("generosity", "tastes")]) / fit$sigma, 2)
    sds <- format_number(shares * fit$sigma, 2)
    paste0(
      "a sample, with standard deviations of ", sds[[1]], " in generosity and ", sds[[2]],
      " in taste", if (!is.null(fit$segments)) " within a group or segment"
    )
  }
}

print_coefficients <- function(fit) {
  print(data.frame(estimate = fit$coefficients, se = sqrt(rowSums(fit$root^2))), digits = 4)
}

# For segments and for known groups.
print_classes <- function(fit) {
  print(round(rbind(share = fit$shares, t(fit$segments)), 3))
  shared <- shared_estimates(fit)$coefficients
  if (length(shared) > 0) {
    print(round(shared, 3))
  }
}

print_smooth_estimates <- function(fit) {
  surface <- fit_surface(fit)
  if (!is.null(fit$shares)) {
    best <- lapply(seq_along(fit$shares), function(k) {
      own <- class_surface(surface, k)$estimate
      optimum_points(surface$model, own, NULL, surface$response)$points
    })
    blends <- mixture_table(do.call(cbind, best), fit$model$region)
    blends <- round_blends(blends, fit$model$region)
    writeLines("The share of people, and the best blend for them:")
    print(data.frame(share = round(fit$shares, 3), blends, check.names = FALSE))
  } else if (!is.null(fit$tastes)) {
    spread <- spread_of_people(surface)
    sentence <- if (spread < 0.01) {
      "The answers show no difference between people."
    } else {
      paste0(
        "A person's ", fit_words(fit)$noun, " departs from the mean by about ",
        format_number(spread, 2), "."
      )
    }
    writeLines(sentence)
  } else {
    writeLines(strwrap(
      "See summary() for the best blend and what each ingredient does, or plot() the surface.",
      getOption("width")
    ))
  }
  print_shared_estimates(fit)
}

print_shared_estimates <- function(fit) {
  shared <- shared_estimates(fit)
  if (length(shared$coefficients) > 0) {
    print(data.frame(estimate = shared$coefficients, se = sqrt(rowSums(shared$root^2))), digits = 3)
  }
}

print_selection <- function(fit) {
  rescaled <- isTRUE(fit$cluster) && !is.null(fit$arguments$weights)
  print_paragraph(
    "The number of segments was chosen by BIC", if (rescaled) ", with weights that average one", ":"
  )
  table <- fit$selection
  table$parameters <- round(table$parameters, 1)
  digits <- c(log_likelihood = 1, BIC = 1, BIC_people = 1, smallest_share = 3)
  digits <- digits[names(digits) %in% names(table)]
  table[names(digits)] <- Map(round, table[names(digits)], digits)
  shown <- c("segments", "parameters", names(digits), if (any(nzchar(table$caution))) "caution")
  print(table[shown], row.names = FALSE)
}

print_group_test <- function(fit) {
  test <- fit$by_test
  print_paragraph(
    "Do tastes differ by ", fit$groups, "? The ", test$test, " test gives ",
    format_number(test$statistic, 3), " on ", format_number(test$df, 3), " degrees of freedom, p ",
    format_p(test$p_value), "."
  )
}

# A smooth fit's shifts are shrunk, so their test would be far too cautious.
print_covariates <- function(fit) {
  if (!is.null(fit$covariates$shapes) && !has_coefficients(fit$model)) {
    return(print_paragraph("predict() and best_mixture(at = ) answer for a kind of person."))
  }
  tests <- covariate_tests(fit, NULL)
  if (is.null(tests)) {
    return(print_paragraph("With one segment, the covariates have no part in this fit."))
  }
  if (!is.null(fit$segments)) {
    rows <- estimate_rows(fit, covariate_names(fit$covariates, length(fit$shares)))
    print(
      data.frame(estimate = rows[, 1], se = sqrt(rowSums(rows[, -1, drop = FALSE]^2))), digits = 3
    )
  }
  print_paragraph("Wald's tests that a covariate makes no difference:")
  tests$p_value <- format.pval(tests$p_value, digits = 2, eps = 1e-4)
  print(tests, digits = 3, row.names = FALSE)
}

print_correlations <- function(cov) {
  print_paragraph("Standard deviations between people, and their correlations:")
  sd <- sqrt(diag(cov))
  varied <- sd > 0
  print(round(cbind(sd, cov / outer(sd, sd))[varied, c(TRUE, varied)], 2))
}

# The root mean square, over the region, of the standard deviation between people.
spread_of_people <- function(surface) {
  departures <- t(taste_spreads(surface))
  at <- sample_mixtures(surface$model$region, 500, 1, NULL)
  reference <- if (response_of(surface$response)$relative(surface$model)) "average"
  values <- model_utilities(surface$model, departures, at, reference, NULL, surface$response)
  sqrt(mean(colSums(values^2)))
}
