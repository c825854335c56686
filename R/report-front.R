# The first page of a report. It is for a manager, so it has no term of statistics and no code.

format_audience <- function(fit) {
  person <- fit$covariates$at
  if (!is.null(person)) paste0("This is for people with ", format_person(person), ".")
}

front_page <- function(facts, picture, n_warnings) {
  element("div", class = "front", joined(
    element("h1", as_html(facts$title)),
    report_text(paste0(format(Sys.Date()), "."), format_evidence(facts), class = "dated"),
    element("p", element("strong", as_html(format_verdict(facts))), class = "verdict"),
    report_text(format_audience(facts$best$fit)),
    report_table(recipe_table(facts)), report_text(format_amounts_unit(facts), class = "note"),
    report_text(format_uptake(facts)),
    report_section(
      paste("Compared with", standard_words(facts)),
      report_text(format_saved(facts), format_compared(facts))
    ),
    report_section("How sure this is", report_text(
      format_sureness(facts), format_limits_met(facts), format_reservations(facts, n_warnings)
    )),
    report_section("Whether to go on", report_text(format_advice(facts))),
    picture
  ))
}

standard_words <- function(facts) {
  if (is.null(facts$fit$model$current)) "the best liked recipe" else "today's product"
}

format_evidence <- function(facts) {
  fit <- facts$fit
  counts <- if (!facts$is_liking) count_tastings(fit)
  n_people <- if (facts$is_liking) fit$n_respondents else counts$people
  paste0(
    "From ", if (count_rounds(fit) > 1) paste(count_rounds(fit), "rounds with "),
    if (isTRUE(n_people > 1)) {
      paste("the answers of", count_of(n_people, "person", "people"))
    } else if (facts$is_liking) {
      count_of(fit$n_choices, "answer")
    } else {
      count_of(fit$n_runs, "measurement")
    },
    "."
  )
}

# How the fit's response is "better".
better_words <- function(facts) {
  noun <- fit_words(facts$fit)$noun
  is_lowest <- identical(facts$best$goal, "lowest")
  if (facts$is_liking) {
    return(if (is_lowest) "chosen less often" else "liked better")
  }
  paste(if (is_lowest) "lower" else "higher", "in", noun)
}

format_verdict <- function(facts) {
  best <- facts$best
  versus <- best[["current"]]
  if (!is.null(best$conflict)) {
    return("No recipe can be recommended yet, because none is known to meet the specification.")
  }
  if (!is.null(best$parity)) {
    return(format_parity_verdict(facts))
  }
  if (is.null(versus)) {
    return(format_plain_verdict(facts))
  }
  subject <- if (nrow(best$mixture) > 1) "this range of products" else "this recipe"
  if (facts$is_kept) {
    paste0("Keep today's product. No new recipe was found to be ", better_words(facts), ".")
  } else if (isFALSE(versus$within_limits)) {
    paste0("We recommend ", subject, ". Today's product is not shown to meet the requirements.")
  } else if (isTRUE(versus$chance >= best$level)) {
    paste0("We recommend ", subject, ". It is ", better_words(facts), " than today's product.")
  } else {
    paste0(
      "The best candidate is ", subject, ", but it is not yet shown to be ", better_words(facts),
      " than today's product."
    )
  }
}

format_plain_verdict <- function(facts) {
  best <- facts$best
  noun <- fit_words(facts$fit)$noun
  if (!is.null(best$desirabilities)) {
    if (best$utility > 0) {
      return("This recipe is the best balance of the requirements.")
    }
    return("No recipe is acceptable on every requirement. This one comes nearest.")
  }
  if (is.numeric(best$goal)) {
    return(paste0("This recipe comes nearest to the target of ", best$goal, " for ", noun, "."))
  }
  if (nrow(best$mixture) > 1) {
    return(paste("These", nrow(best$mixture), "products together serve people best."))
  }
  if (facts$is_liking && !identical(best$goal, "lowest")) {
    return("This is the recipe that people are expected to like best.")
  }
  paste0("This recipe is expected to have the ", best$goal %||% "highest", " ", noun, ".")
}

format_parity_verdict <- function(facts) {
  best <- facts$best
  name <- best$minimise$name
  as_good <- if (facts$is_liking) "liked about as much as" else "about as good as"
  if (!best$parity$qualifies) {
    return(paste0(
      if (facts$is_kept) "Keep today's product for now. ", "No recipe that saves on ", name,
      " is yet shown to be ", as_good, " ", standard_words(facts), "."
    ))
  }
  row <- best$saving
  is_share <- row$standard > 0 && row$new >= 0 && abs(row$saving) >= 0.005 * row$standard
  size <- if (is_share) {
    paste0(round(100 * abs(row$saving) / row$standard), "%")
  } else {
    format_number(abs(row$saving), 2)
  }
  paste0(
    "This recipe ", if (row$saving < 0) "raises " else "cuts ", name, " by ", size,
    ", and is probably ", as_good, " ", standard_words(facts), "."
  )
}

format_saved <- function(facts) {
  row <- facts$best$saving
  if (isTRUE(row$new != row$standard)) {
    shown <- format_estimate(c(row$new, row$standard), abs(row$saving) / 10, 3)
    paste0(
      "The new recipe's ", facts$best$minimise$name, " is ", shown[[1]], ", against ", shown[[2]],
      "."
    )
  }
}

format_compared <- function(facts) {
  best <- facts$best
  gain <- best$parity$difference %||% best[["current"]]$gain
  se <- best$parity[["se"]] %||% best[["current"]][["se"]]
  if (is.null(gain) || ncol(recommended_recipes(facts)) == 0 || isTRUE(se == 0)) {
    return(NULL)
  }
  gain <- gain * if (identical(best$goal, "lowest")) -1 else 1
  ends <- gain + c(-1, 1) * se * student_multiple(fit_surface(facts$fit)$df, best$level)
  if (facts$is_liking) {
    return(format_preferred(facts, gain, ends))
  }
  shown <- format_number(zapsmall(c(gain, ends), 3), 2)
  paste0(
    "The new recipe's ", fit_words(facts$fit)$noun, " is expected to be ",
    format_number(abs(gain), 2), if (gain < 0) " lower." else " higher.",
    if (!anyNA(ends)) {
      paste0(" The true change is likely to be from ", shown[[2]], " to ", shown[[3]], ".")
    }
  )
}

# Where people differ, a difference in mean utility is no share of people.
format_preferred <- function(facts, gain, ends) {
  new <- if (nrow(facts$best$mixture) > 1) "their favourite of the range" else "the new recipe"
  if (!is.null(fit_population(facts$fit))) {
    share <- facts$best[["current"]]$share %||% NA
    return(if (is.na(share)) {
      paste0("On average, people like ", new, if (gain < 0) " a little less." else " better.")
    } else {
      paste0("Offered both, about ", round(100 * share), " in 100 people would choose ", new, ".")
    })
  }
  paste0(
    "Offered both, about ", in_a_hundred(gain), " in 100 people would choose ", new,
    ". The true number is likely to be from ", paste(in_a_hundred(ends), collapse = " to "), "."
  )
}

# The best recipe may still be one that most people would turn down.
format_uptake <- function(facts) {
  model <- facts$fit$model
  if (!model$no_choice || !facts$is_liking) {
    return(NULL)
  }
  points <- if (facts$is_kept) model$current$point else t(data.matrix(facts$best$mixture))
  surface <- fit_surface(facts$fit)
  at <- c(engine_points(points, model), none_point(model$region))
  is_none <- seq_len(NCOL(points) + 1) > NCOL(points)
  shares <- surface_shares(surface, surface$estimate, at, 1 + 0 * is_none, is_none, FALSE, NULL)
  paste(
    "Offered", if (NCOL(points) > 1) "these" else "it", "or nothing, about",
    round(100 * shares[[length(is_none)]]), "in 100 people would rather have nothing."
  )
}

# A difference in the fit's response, as a manager would put it.
format_lead <- function(facts, lead) {
  if (facts$is_liking) {
    paste("by", in_a_hundred(lead), "to", 100 - in_a_hundred(lead), "in a direct comparison")
  } else {
    paste("by", format_number(lead, 2), "in", fit_words(facts$fit)$noun)
  }
}

format_sureness <- function(facts) {
  best <- facts$best
  if (!is.null(best$parity)) {
    return(format_parity_sureness(facts))
  }
  chance <- if (ncol(recommended_recipes(facts)) > 0) best[["current"]]$chance
  c(
    if (isTRUE(chance >= 0)) {
      paste0(
        "The chance that the new ", if (nrow(best$mixture) > 1) "range" else "recipe",
        " really is ",
        better_words(facts), " than today's product is ", format_whole_chance(chance), "."
      )
    },
    if (is.null(best$wishes)) format_bound(facts) else format_hit(facts)
  )
}

format_bound <- function(facts) {
  best <- facts$best
  if (!anyNA(best$regret)) {
    paste0(
      "A still better ", if (nrow(best$mixture) > 1) "range" else "recipe", " may exist. ",
      "With a chance of ", format_whole_chance(best$level), ", it would win at most ",
      format_lead(facts, stats::quantile(best$regret, best$level)), "."
    )
  }
}

# For a target or a balance of several responses.
format_hit <- function(facts) {
  best <- facts$best
  if (is.null(best$conflict) && !is.na(best$se)) {
    paste0(
      "Its ", gain_noun(facts), " is expected to be ", format_estimate(best$utility, best$se, 3),
      ", give or take ", format_number(2 * best$se, 2), "."
    )
  }
}

format_parity_sureness <- function(facts) {
  row <- facts$best$parity
  meaning <- paste0(
    "\"About as ", if (facts$is_liking) "much" else "good", "\" means that ", standard_words(facts),
    " wins at most ", format_lead(facts, row$margin), "."
  )
  if (!row$qualifies) {
    required <- format_whole_chance(row$required)
    return(c(meaning, paste0("No saving reached the required chance of ", required, ".")))
  }
  c(meaning, if (!is.na(row$chance)) {
    paste0(
      "The chance of that is put at ", format_whole_chance(row$chance), ". This recipe was picked ",
      "from many for saving the most, which can flatter it."
    )
  })
}

format_limits_met <- function(facts) {
  best <- facts$best
  if (!is.null(best$responses) && !anyNA(best$chance)) {
    words <- Map(function(limit, text) {
      if (!is_pass_fit(limit$fit) || is.finite(limit$upper)) {
        return(text)
      }
      paste("at least", round(100 * limit$lower), "batches in 100 pass")
    }, best$subject_to, format_limits(best$subject_to))
    paste0(
      "The chance that it meets the specification (", toString(words), ") is ",
      format_whole_chance(min(best$chance)), "."
    )
  }
}

format_reservations <- function(facts, n_warnings) {
  is_split <- misses_differences(facts$fit) || !is.null(fit_population(facts$fit))
  c(
    if (is_split && nrow(facts$best$mixture) == 1) {
      "People differ in their tastes, and this is for their average."
    },
    if (assumes_shape(facts$fit$model)) {
      "All this holds only if the fitted equation has the right form."
    },
    if (n_warnings > 0) {
      paste0(
        "The analysis gave ", count_of(n_warnings, "warning"), ": see \"Warnings\" before deciding."
      )
    }
  )
}
