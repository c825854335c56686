# The pages of a report that explain its decision, for whoever checks the work.

report_sections <- function(facts) {
  joined(
    rounds_section(facts), liking_section(facts), people_section(facts), limits_section(facts),
    trade_off_section(facts), tolerances_section(facts), checks_section(facts)
  )
}

# Three ingredients get a triangle. More get a panel each.
panels_height <- function(region, triangle) {
  n <- length(shown_variables(region))
  if (free_dimensions(region) == 2) triangle else min(8, 1.2 + 1.6 * grDevices::n2mfrow(n)[[1]])
}

rounds_section <- function(facts) {
  fit <- facts$fit
  n <- count_rounds(fit)
  picture <- if (n > 1 && (!is.null(facts$decision) || is.null(facts$best$limits))) {
    decision <- if (is.numeric(facts$decision$goal)) list() else facts$decision
    report_figure(
      fitted_rounds_plot(fit, "proportion", "ggplot2", NULL, decision_from(decision, fit, NULL)),
      "The recipes of each round, and where the best one could lie after it",
      panels_height(fit$model$region, if (n > 3) 5.6 else 3.4)
    )
  }
  report_section("The rounds", if (!is.null(facts$contents)) study_history(facts$contents), picture)
}

study_history <- function(contents) {
  table <- rounds_table(contents)
  table$answer <- unname(answer_nouns[table$answer])
  names(table) <- c(
    "Round", "Planned on", "Batches", "Failed", "Answers", "Cups each", "People planned", "Answered"
  )
  aims <- vapply(contents$rounds, function(round) format_purpose(round$settings), "")
  is_changed <- aims != c("", utils::head(aims, -1))
  left_out <- contents$settings$leave_out
  c(
    if (nrow(table) > 0) report_table(table),
    report_text(
      sprintf("From round %d the aim was %s.", table$Round, aims)[is_changed],
      if (length(contents$earlier) > 0) {
        paste0(
          "The analysis also uses ", count_of(length(contents$earlier), "table"),
          " from earlier work."
        )
      },
      if (length(left_out) > 0) paste0("Left out of the analysis: round ", toString(left_out), ".")
    )
  )
}

format_purpose <- function(settings) {
  paste(c(format_aim(settings), format_study_limits(settings)), collapse = ", under the limits: ")
}

liking_section <- function(facts) {
  best <- facts$best
  region <- facts$fit$model$region
  is_stacked <- nrow(best$mixture) > 1 && free_dimensions(region) != 2
  height <- (panels_height(region, 4.4) + 0.8) * if (is_stacked) 1.5 else 1
  report_section(
    if (facts$is_liking) {
      "How liking depends on the recipe"
    } else {
      "How the response depends on the recipe"
    },
    if (facts$is_liking) {
      report_text(
        "Liking is measured as utility. If one recipe's utility is higher than another's by 0.2,",
        "then 55 in 100 people choose it from that pair. If it is higher by 1, then 73 do."
      )
    },
    report_figure(
      plot(best, engine = "ggplot2"), "The fitted response around the recommended recipe",
      min(8.5, height)
    ),
    if (!is.null(best$desirabilities)) {
      shown <- format_responses(best$desirabilities, best$level)
      report_table(cbind(shown, desirability = sprintf("%.2f", best$desirabilities$desirability)))
    }
  )
}

people_section <- function(facts) {
  best <- facts$best
  fit <- facts$fit
  if (is.null(best$shares)) {
    return(report_section("Who likes what", report_text(
      if (misses_differences(fit)) {
        c(
          "People differ: each person's answers agree with each other more than chance would make",
          "them. This analysis is for their average. One with segments would show whether a range",
          "of products serves them better."
        )
      } else if (!is.null(fit$difference)) {
        "The answers show no clear difference between people's tastes."
      }
    )))
  }
  percent <- function(x) paste0(round(100 * x), "%")
  report_section(
    "Who likes what",
    report_text(
      if (nrow(best$mixture) > 1) {
        sprintf(
          "Product %d is the favourite of %s of people (%s to %s).", seq_len(nrow(best$shares)),
          percent(best$shares$share), percent(best$shares$lower), percent(best$shares$upper)
        )
      },
      paste0(
        "On average, what a person is offered falls ", format_number(round(best$shortfall, 2)),
        " short of their own best recipe in ", fit_words(fit)$noun, ". For ", percent(best$suited),
        " of people it is within ", suiting_shortfall, "."
      ),
      if (!is.null(best$segments)) "Each kind of people has a best recipe of its own:"
    ),
    if (!is.null(best$segments)) {
      region <- fit$model$region
      columns <- Map(
        c, recipe_columns(t(data.matrix(best$segments)), region), percent(best$served$share),
        sprintf("%.2f", best$served$shortfall)
      )
      rows <- c(region_columns(region), "Share of people", "Shortfall")
      report_table(list2DF(c(list(` ` = rows), stats::setNames(columns, rownames(best$segments)))))
    }
  )
}

limits_section <- function(facts) {
  best <- facts$best
  table <- best$responses
  noun <- best$minimise$name %||% fit_words(facts$fit)$noun
  binding <- if (!is.null(table) && is.null(best$wishes)) {
    unique(table[table$binds, c("response", "cost")])
  }
  report_section(
    "Limits",
    report_text(
      if (length(best$limits) > 0) {
        paste0(
          "The recipe was chosen under these limits: ", paste(best$limits, collapse = "; "), "."
        )
      },
      if (!is.null(best$conflict)) format_conflict(best$subject_to, best$conflict),
      if (isTRUE(best$cost > 0)) {
        paste0("Together they cost ", format_size_of(best$cost, best$cost_se, facts$fit), ".")
      },
      sprintf(
        "Without the limit on %s, the gain would be %s in %s.", binding$response,
        format_number(binding$cost, 2), noun
      )[which(binding$cost > 0)]
    ),
    if (!is.null(table)) {
      shown <- cbind(table[intersect("product", names(table))], format_responses(table, best$level))
      shown$limit <- table$limit
      shown$`chance that it is met` <- vapply(
        table$chance, function(p) if (is.na(p)) "" else format_chance(p), ""
      )
      report_table(shown)
    },
    report_text(unlist(Map(format_readings, best$subject_to, names(best$subject_to))))
  )
}

format_readings <- function(limit, name) {
  fit <- limit$fit
  if (is_scaled_fit(fit) && !is.null(fit[["data"]])) {
    values <- stored_runs(fit, NULL)$y
    paste0(
      "The ", length(values), " values of ", name, " run from ",
      paste(format_number(range(values)), collapse = " to "), ", and scatter by about ",
      format_number(signif(fit$sigma, 2)), " around their fit."
    )
  }
}

trade_off_section <- function(facts) {
  front <- facts[["front"]]
  if (!is.null(front)) {
    report_section(
      "What a larger or smaller saving would cost",
      report_text(
        paste0("Each point is the best recipe for its ", front$against$name, "."),
        "Parity means being within the margin.", format_edge(front)
      ),
      report_figure(plot(front) + ggplot2::labs(title = NULL), "The trade-off", 3.8)
    )
  }
}

tolerances_section <- function(facts) {
  table <- facts$tolerances
  if (is.null(table)) {
    return(NULL)
  }
  region <- facts$fit$model$region
  notes <- attr(table, "notes")
  table <- plain_table(table)
  table[-1] <- table[-1] * ifelse(table$name %in% region$ingredients, shown_factor(region), 1)
  report_section(
    "How exactly it must be made",
    report_text(
      notes[!startsWith(notes, "The ingredient to dose") & !startsWith(notes, "The ranges are")],
      format_amounts_unit(facts)
    ),
    report_table(stats::setNames(format_tolerances(table), c(" ", "Recipe", "At least", "At most")))
  )
}
