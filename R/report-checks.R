# The end of a report: the checks on tasters and batches, the warnings, and the methods.

checks_section <- function(facts) {
  fit <- facts$fit
  test <- fit_kind(fit)$lack_of_fit(fit)
  n <- if (!is.null(fit[["data"]])) max(held_out_units(fit, NULL), na.rm = TRUE)
  score <- if (!is.null(n)) if_possible(held_out_score(fit, n))
  first <- paste("The first sample of a", if (facts$is_liking) "set" else "sitting")
  report_section(
    "Checks on tasters and batches",
    report_text(format_careless(facts$tasters)),
    report_text(format_order_effects(fit, first)),
    report_text(
      if (!is.null(fit[["batches"]])) {
        paste0("No batch is quite its recipe. There were ", format_batches(fit), ".")
      },
      if (!is.null(facts$contents)) format_lab_results(facts$contents)
    ),
    report_text(
      if (!is.null(score)) format_held_out(score, fit, TRUE),
      if (!is.null(test)) format_lack_of_fit(test)
    )
  )
}

format_careless <- function(tasters) {
  if (is.null(tasters)) {
    return(NULL)
  }
  careless <- tasters$respondent[tasters$careless]
  gain <- attr(tasters, "gain")
  c(
    paste0(
      "Of ", count_of(nrow(tasters), "taster"), ", ",
      if (length(careless) == 0) {
        "none seems"
      } else {
        paste(length(careless), if (length(careless) == 1) "seems" else "seem")
      },
      " to have answered carelessly",
      if (length(careless) > 0) paste0(" (", enumerate(careless, 12), ")"), "."
    ),
    if (length(careless) == 0) {
      paste0(
        "With ", count_of(round(stats::median(tasters$n_answers)), "answer"),
        " each, some may go unseen."
      )
    } else {
      "They are still in the analysis."
    },
    if (!is.null(gain)) {
      paste0(
        "Leaving them out would gain ", format_number(round(max(gain, 0), 2)), " in ",
        attr(tasters, "noun"), "."
      )
    },
    if (!attr(tasters, "is_telling")) "The panel as a whole does no better than chance."
  )
}

format_lab_results <- function(contents) {
  named <- function(is_meant) {
    unlist(lapply(contents$rounds, function(round) {
      sprintf(
        "mixture %d of round %d", unique(round$batches$mixture[is_meant(round)]), round$number
      )
    }))
  }
  failed <- named(function(round) round$batches[[pass_name(round$plan$region)]] %in% FALSE)
  moved <- named(function(round) {
    made <- t(data.matrix(round$batches[region_columns(round$plan$region)]))
    colSums(made != planned_recipes(round$plan)[, round$batches$mixture]) > 0
  })
  c(
    if (length(failed) == 0) {
      "No batch was marked as failed."
    } else {
      paste0("Failed: ", enumerate(failed, 12), ".")
    },
    if (length(moved) > 0) {
      paste0(
        "For ", count_of(length(moved), "batch", "batches"),
        ", the analysis uses the amounts that ",
        "were really weighed, which differed from the plan."
      )
    }
  )
}

warnings_section <- function(warnings, notes) {
  report_section(
    "Warnings",
    if (length(warnings) == 0) {
      report_text("The analysis gave no warning.")
    } else {
      report_list(warnings)
    },
    if (length(notes) > 0) c(report_text("It noted:"), report_list(notes))
  )
}

methods_section <- function(facts) {
  fit <- facts$fit
  header <- withr::with_options(list(width = 10000), utils::capture.output(print_fit_header(fit)))
  header <- sub(", which plot.*", "", gsub(" +", " ", header[nzchar(header)]))
  header <- header[!grepl("^(Batches|Rounds):", header)]
  fields <- region_fields(fit$model$region)
  rounds <- facts$contents$rounds
  report_section("Methods", report_text(
    paste0(c(header, paste0(names(fields), ": ", fields)), "."),
    if (has_own_prior(fit$model)) {
      "A smooth model is a Gaussian process, which assumes no particular shape."
    },
    paste0(
      "Chances and ", 100 * facts$best$level, "% intervals come from the fit and from ",
      format_count(length(facts$best$regret)), " draws of it",
      if (!is.null(facts$seed)) paste(", with seed", facts$seed), "."
    ),
    paste0(
      "A further round is advised if it is expected to gain ",
      if (is.null(facts$best$minimise)) {
        paste(format_number(worthwhile_gain(facts), 2), "in", gain_noun(facts))
      } else {
        paste0(100 * worthwhile[["saving"]], "% of the possible saving")
      },
      if (is.null(facts$forecast)) ", and is taken to gain a third of what is left", "."
    ),
    vapply(rounds, function(round) {
      sprintf(
        "Round %d was planned by mixchoice %s with seed %.0f.", round$number, round$version,
        round$seed
      )
    }, ""),
    paste0(
      "This report was made by mixchoice ", package_version_text(), " in R ", getRversion(), "."
    )
  ))
}
