# Printing the cheapest blend at parity.

#' @export
print.mixchoice_cheapest <- function(x, ...) {
  print_person(x$fit)
  if (x$parity$qualifies) {
    writeLines(strwrap(paste0(
      "The blend with the lowest ", format_cost(x$minimise), " that is at parity with ",
      standard_name(x$fit), ":"
    ), getOption("width")))
  } else {
    writeLines(strwrap(format_unqualified(x), getOption("width")))
  }
  print(round_blends(x$mixture, x$fit$model$region), digits = 12, row.names = FALSE)
  if (x$parity$qualifies || (!x$parity$keep && !is.null(x$fit$model$current))) {
    print_paragraph(format_saving(x), format_parity(x))
  }
  print_paragraph(if (!x$parity$qualifies) paste0(format_help(x), " "), format_more(x))
  if (!is.null(x$responses)) {
    print_specification(x, x$minimise$name)
  }
  if (length(x$limits) > length(x$subject_to)) {
    print_paragraph("The limits are: ", paste(x$limits, collapse = "; "), ".")
  }
  if (misses_differences(x$fit) || !is.null(fit_population(x$fit))) {
    print_paragraph("People differ, and parity is for their mean. Some may mind the change more.")
  }
  if (assumes_shape(x$fit$model)) {
    print_assumption(x$fit)
  }
  invisible(x)
}

standard_name <- function(fit) {
  if (is.null(fit$model$current)) "the best blend" else "the current product"
}

format_saving <- function(x) {
  row <- x$saving
  is_share <- row$standard > 0 && row$new >= 0
  paste0(
    "Its ", x$minimise$name, " is ", format_number(row$new), ", against ",
    format_number(row$standard), " for ", standard_name(x$fit), ". That ",
    if (row$saving < 0) "adds " else "saves ", format_number(abs(row$saving), 3),
    if (!is.na(row$se)) paste0(" (standard error ", format_number(row$se, 2), ")"),
    if (is_share) paste0(", or ", format_percent(abs(row$saving) / row$standard)), ". "
  )
}

# For choices, a margin is also a split of the people who taste both blends.
format_margin <- function(margin, noun, is_choice) {
  share <- round(100 * stats::plogis(-margin), if (margin < 0.1) 1 else 0)
  paste0(
    format_number(margin), " in ", noun,
    if (is_choice) paste0(" (a split of ", share, " to ", 100 - share, ")")
  )
}

format_fit_margin <- function(margin, fit) {
  format_margin(margin, fit_words(fit)$noun, fit_answer(fit) != "rating")
}

format_parity <- function(x) {
  row <- x$parity
  paste0(
    "Parity allows a loss of ", format_fit_margin(row$margin, x$fit), ". ",
    if (row$difference != 0) {
      paste0(
        "The estimates put this blend ", if (row$difference > 0) "ahead" else "behind", " by ",
        format_size_of(row$difference, row$se, x$fit), ". "
      )
    },
    if (!is.na(row$chance)) paste0("Its chance of parity is ", format_chance(row$chance), ".")
  )
}

format_more <- function(x) {
  row <- x$saving
  if (isTRUE(row$more_lower < row$more_upper)) {
    scale <- max(abs(unlist(row[c("saving", "more_lower", "more_upper")])))
    shown <- format_number(zapsmall(c(scale, row$more, row$more_lower, row$more_upper), 4)[-1], 2)
    paste0(
      "If ", fit_words(x$fit)$noun, " were known, the saving would be larger by about ", shown[[1]],
      " (", 100 * x$level, "% interval ", shown[[2]], " to ", shown[[3]], ")."
    )
  }
}

format_unqualified <- function(x) {
  paste0(
    "No ", if (x$parity$keep) paste("blend with less", x$minimise$name) else "blend",
    " is within ", format_fit_margin(x$parity$margin, x$fit), " of ", standard_name(x$fit),
    " with a chance of ", format_percent(x$parity$required), ". ",
    if (x$parity$keep) "The result is the current product." else "The result is the best blend."
  )
}

format_help <- function(x) {
  help <- x$help
  enough <- format_number(signif(help$enough * 1.05, 2))
  if (x$parity$keep && help$saving <= 0) {
    return(paste(
      "The estimates themselves put no such blend at parity. Widen `margin` or any limits, or",
      "search further: give next_round() the same `minimise` and `margin`."
    ))
  }
  is_other <- !identical(help$mixture, x$mixture)
  paste0(
    if (is_other) {
      paste0(
        "The blend with ", format_point(t(data.matrix(help$mixture)), x$fit$model$region),
        " would save ", format_number(help$saving, 2), ". "
      )
    },
    if (!is.na(help$chance) && (is_other || is.null(x$fit$model$current))) {
      paste0("Its chance of parity is ", format_chance(help$chance), ". ")
    },
    "It would qualify with `margin = ", enough, "`. To show more, taste another round: give ",
    "next_round() the same `minimise` and `margin`."
  )
}
