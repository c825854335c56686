# The table of a rehearsal, and its printout, summary and plot.

# `saved` names the cost that is minimised, if there is one.
new_rehearsal <- function(ways, studies, costs, target, saved) {
  by_row <- function(name, f) as.vector(tapply(studies[[name]], studies$row, f))
  error <- function(x) stats::sd(x) / sqrt(length(x))
  table <- ways
  people <- as.double(ways$n_respondents)
  amounts <- cbind(ways$n_batches, people, people * ways$n_cups, 1)
  table$cost <- ways$n_rounds * drop(amounts %*% costs)
  table[c("regret", "se")] <- list(by_row("regret", mean), by_row("regret", error))
  if (!is.null(saved)) {
    table[c("saving", "saving_se")] <- list(by_row("saving", mean), by_row("saving", error))
    table$parity <- by_row("parity", mean)
  }
  table$efficient <- vapply(seq_len(nrow(table)), function(k) {
    is_better <- table$regret < table$regret[[k]] | table$cost < table$cost[[k]]
    !any(is_better & table$regret <= table$regret[[k]] & table$cost <= table$cost[[k]])
  }, NA)
  table$cheapest <- if (!is.null(target)) seq_len(nrow(table)) %in% cheapest_row(table, target)
  structure(
    table,
    studies = studies[names(studies) != "is_stopped"], costs = costs, target = target,
    saved = saved,
    class = c("mixchoice_rehearsal", "data.frame")
  )
}

# None if no row reaches the target.
cheapest_row <- function(table, target) {
  saving <- table[["saving"]]
  rows <- which(if (is.null(saving)) table$regret <= target else saving >= target)
  utils::head(rows[order(table$cost[rows], table$regret[rows])], 1)
}

#' @export
`[.mixchoice_rehearsal` <- function(x, ...) {
  plain_table(x)[...]
}

#' @rdname rehearse
#' @export
summary.mixchoice_rehearsal <- function(object, target = attr(object, "target"), ...) {
  warn_unused(...)
  if (is.null(target)) {
    rows <- which(object$efficient)
    return(object[rows[order(object$cost[rows])], ])
  }
  row <- cheapest_row(object, check_end(target, "target", current_env(), finite = TRUE))
  if (length(row) == 0) {
    inform("No row reaches that {.arg target}.")
  }
  object[row, ]
}

#' @export
print.mixchoice_rehearsal <- function(x, ...) {
  studies <- attr(x, "studies")
  if (!identical(max(studies$row, 0L), nrow(x)) || !all(c("cost", "regret") %in% names(x))) {
    return(invisible(print(plain_table(x))))
  }
  writeLines(c(paste0("Each row has ", max(studies$study), " simulated studies:"), ""))
  shown <- plain_table(x)[!names(x) %in% c("efficient", "cheapest")]
  if (!is.null(attr(x, "saved"))) {
    shown[c("regret", "se")] <- NULL
  }
  for (pair in list(c("regret", "se"), c("saving", "saving_se"))) {
    if (all(pair %in% names(shown))) {
      digits <- max(
        0, 1 - floor(log10(max(shown[[pair[[2]]]], 0.01 * max(abs(shown[[pair[[1]]]])), 1e-3)))
      )
      shown[pair] <- lapply(shown[pair], formatC, format = "f", digits = digits)
    }
  }
  shown$` ` <- ifelse(x$efficient, "*", "")
  print(shown, digits = 3)
  print_paragraph(
    format_outcome(x), " The cost is that of the whole study",
    if (identical(unname(attr(x, "costs")), c(0, 0, 1, 0))) ", in cups",
    ". A star marks a row that no other beats for the same cost or less."
  )
  print_paragraph(paste(c(format_best_row(x), format_target(x)), collapse = " "))
  invisible(x)
}

format_outcome <- function(x) {
  if (is.null(attr(x, "saved"))) {
    return("Regret is how far the recommended blend falls short of the best one, in utility.")
  }
  paste0(
    "The saving is in ", attr(x, "saved"), ", of about ",
    format_number(x$saving[[1]] + x$regret[[1]], 2), " that could be saved with full knowledge. ",
    "`parity` is the share of recommended blends that were truly at parity; the others count as ",
    "saving nothing."
  )
}

format_way <- function(row) {
  paste0(
    count_of(row$n_rounds, "round"), " of ", format_budget(as.list(row)), ", for ",
    format_count(signif(row$cost, 6))
  )
}

# The rows share their truths, so they are compared study by study.
format_best_row <- function(x) {
  if (nrow(x) == 1) {
    return(NULL)
  }
  best <- which.min(x$regret)
  studies <- attr(x, "studies")
  regrets <- matrix(studies$regret, nrow(x))
  gaps <- sweep(regrets, 2, regrets[best, ])
  errors <- apply(gaps, 1, stats::sd) / sqrt(ncol(gaps))
  alike <- setdiff(which(rowMeans(gaps) <= stats::qt(0.975, ncol(gaps) - 1) * errors), best)
  paste0(
    "Row ", best, " did best. ",
    if (length(alike) == 0) {
      "That is more than chance."
    } else {
      paste0(
        "These studies cannot tell it from row", if (length(alike) > 1) "s", " ", enumerate(alike),
        "; a larger `n_studies` might."
      )
    }
  )
}

format_target <- function(x) {
  target <- attr(x, "target")
  if (is.null(target)) {
    return(NULL)
  }
  aim <- paste(
    "a", if (is.null(attr(x, "saved"))) "regret" else "saving", "of", format_number(target)
  )
  row <- cheapest_row(x, target)
  if (length(row) == 0) {
    return(paste0("No row reaches ", aim, "."))
  }
  paste0("The cheapest way to ", aim, " is row ", row, ": ", format_way(x[row, ]), ".")
}

#' @rdname rehearse
#' @export
plot.mixchoice_rehearsal <- function(x, ...) {
  warn_unused(...)
  saved <- attr(x, "saved")
  rows <- plain_table(x)
  rows[c("y", "error")] <- if (is.null(saved)) {
    rows[c("regret", "se")]
  } else {
    rows[c("saving", "saving_se")]
  }
  rows$answer <- factor(answer_nouns[rows$answer], unique(answer_nouns[rows$answer]))
  rows$label <- way_labels(rows)
  # Rows of equal cost stand side by side.
  span <- max(diff(range(rows$cost)), 0.2 * max(rows$cost))
  place <- stats::ave(rows$cost, rows$cost, FUN = function(x) seq_along(x) - (length(x) + 1) / 2)
  rows$x <- rows$cost + 0.012 * span * place
  front <- rows[rows$efficient, ]
  named <- if (nrow(rows) <= 16) rows else front
  named <- named[order(named$y), ]
  named <- named[!duplicated(named[c("cost", "label")]), ]
  target <- attr(x, "target")
  new_plot(rows, ggplot2::aes(.data$x, .data$y)) +
    (if (!is.null(target)) ggplot2::geom_hline(yintercept = target, linetype = 2)) +
    (if (nrow(front) > 1) ggplot2::geom_step(data = front[order(front$x), ], colour = "grey70")) +
    ggplot2::geom_pointrange(ggplot2::aes(
      ymin = .data$y - .data$error, ymax = .data$y + .data$error, colour = .data$answer,
      shape = .data$answer
    )) +
    ggplot2::geom_text(
      ggplot2::aes(label = .data$label), named,
      hjust = 0, vjust = 1.15, nudge_x = 0.025 * span, size = 2.8, lineheight = 0.9, colour = ink
    ) +
    ggplot2::scale_colour_manual(NULL, values = discrete_colours(nlevels(rows$answer))) +
    ggplot2::scale_shape_manual(NULL, values = c(16, 17, 15, 18)[seq_len(nlevels(rows$answer))]) +
    ggplot2::expand_limits(x = max(rows$cost) + 0.18 * span, y = 0) +
    ggplot2::labs(
      x = "Cost of the study", y = if (is.null(saved)) "Regret" else paste("Saving in", saved)
    ) +
    plot_theme() +
    legends_below() +
    plot_notes(c(
      "Bars reach one standard error each way.",
      if (nrow(front) > 1) "The grey line shows the best that each cost can buy.",
      if (!is.null(target)) "The dashed line is the target."
    ))
}

# What tells the rows apart, besides their answers.
way_labels <- function(rows) {
  nouns <- c(n_batches = "batches", n_respondents = "people", n_cups = "cups", n_rounds = "rounds")
  varied <- Filter(function(name) length(unique(rows[[name]])) > 1, names(nouns))
  words <- lapply(
    varied, function(name) sub("^1 rounds", "1 round", paste(rows[[name]], nouns[[name]]))
  )
  if (length(words) == 0) "" else do.call(paste, c(words, sep = "\n"))
}

#' @rdname autoplot.mixchoice
#' @exportS3Method ggplot2::autoplot
autoplot.mixchoice_rehearsal <- plot_object # nolint: object_name_linter.
