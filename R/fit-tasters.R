#' Find careless tasters
#'
#' Shows who answered no better than chance, who always took the same place in a set or gave the
#' same rating, and how far the best blend moves without them. It drops nobody.
#'
#' Disagreeing with the panel is not careless. A person counts as attentive if they follow a
#' consistent taste of their own, or any of up to three segments that do clearly better than chance.
#'
#' It takes many answers to tell chance from taste. With four pairs each, or with blends that are
#' liked about equally, hardly anyone is marked, even if some were careless.
#'
#' @param fit A [fit][mixchoice_fit] to data that say who gave each answer.
#' @return A data frame of class `mixchoice_tasters`, with a row for each `respondent`:
#'   * `n_answers`: their sets, or their ratings;
#'   * `agreement`: the correlation of their answers with the fit's mean surface, within sets;
#'   * `same_place`: the share of their picks that were in their commonest `position`, or else
#'     `alternative`. For ratings, it is the share that had their commonest value;
#'   * `chance`: the probability that they were careless;
#'   * `careless`: whether that is over two thirds, and the `reason`.
#'
#'   Its attribute `best` has the best blend with everyone and without the careless, and `gain` is
#'   how much better the second is in the fit without them.
#' @concept analysis
#' @export
#' @examples
#' model <- smooth_model(c("mango", "blackcurrant", "lemon"))
#' liking <- function(blends) -6 * sqrt((blends$mango - 0.6)^2 + (blends$lemon - 0.1)^2)
#' design <- next_round(
#'   model, n_batches = 12, n_cups = 24, n_respondents = 40, answer = "rank", seed = 1
#' )
#' answers <- simulate_choices(design, liking, careless = 0.1, seed = 1)
#' check_tasters(fit_choices(answers, model))
check_tasters <- function(fit) {
  call <- current_env()
  fit_data(check_fit(fit), call)
  panel <- (if (fit_answer(fit) == "rating") rating_panel else choosing_panel)(fit, call)
  kinds <- taster_kinds(panel, segment_likings(fit, panel, call), call)
  chances <- kind_chances(kinds)
  chance <- chances[, "random"] + chances[, "fixed"]
  way <- 1 + (chances[, "fixed"] > chances[, "random"])
  liking <- panel$centred(panel$liking(fit_surface(fit), average_draws(fit_surface(fit)$estimate)))
  sums <- rowsum(cbind(panel$scores * liking, panel$scores^2, liking^2), panel$person)
  table <- data.frame(
    respondent = labels_as_given(factor(panel$labels, panel$labels)), n_answers = panel$n_answers,
    agreement = ifelse(sums[, 2] * sums[, 3] > 0, sums[, 1] / sqrt(sums[, 2] * sums[, 3]), NA),
    same_place = panel$same_place, chance = chance, careless = chance > careless_chance,
    reason = ifelse(chance > careless_chance, c("no better than chance", panel$fixed)[way], ""),
    row.names = NULL
  )
  rows <- panel$rows[table$careless[panel$person]]
  moved <- if (length(rows) > 0) best_without(fit, rows, call)
  structure(
    table,
    best = moved$best, gain = moved$gain, column = panel$column, noun = fit_words(fit)$noun,
    is_telling = attr(kinds, "is_telling"),
    class = c("mixchoice_tasters", class(table))
  )
}

careless_chance <- 2 / 3

# The `best` blends with and without some `rows` of the data, and the `gain` of the second. NULL if
# the rest cannot be fitted.
best_without <- function(fit, rows, call) {
  rest <- tryCatch(
    quietly_read(stats::update(fit, data = fit$data[-rows, , drop = FALSE])),
    mixchoice_error = function(error) NULL
  )
  if (is.null(rest)) {
    return(NULL)
  }
  points <- vapply(list(fit, rest), function(own) {
    surface <- fit_surface(own)
    optimum_points(surface$model, average_draws(surface$estimate), call, surface$response)$points
  }, numeric(length(region_columns(fit$model$region))))
  best <- round_blends(mixture_table(points, fit$model$region), fit$model$region)
  list(
    best = `rownames<-`(best, c("everyone", "without them")),
    gain = surface_changes(fit_surface(rest), points[, 1], points[, 2], call)$change
  )
}

#' @export
`[.mixchoice_tasters` <- function(x, ...) {
  plain_table(x)[...]
}

#' @export
print.mixchoice_tasters <- function(x, ...) {
  marked <- x[x$careless, setdiff(names(x), "careless")]
  writeLines(paste0(
    "Of ", count_of(nrow(x), "taster"), ", ", if (nrow(marked) == 0) "none" else nrow(marked),
    " seem", if (nrow(marked) <= 1) "s", " to have been careless."
  ))
  if (!attr(x, "is_telling")) {
    print_paragraph(
      "The panel as a whole does no better than chance, so random answers cannot be told from ",
      "attentive ones. Either the blends are liked about equally, or hardly anyone paid attention."
    )
  }
  if (nrow(marked) == 0) {
    print_paragraph(
      "With ", count_of(round(stats::median(x$n_answers)), "answer"), " each, some may go unseen. ",
      "The column `chance` shows who comes nearest."
    )
    return(invisible(x))
  }
  writeLines("")
  print(utils::head(marked, 20), digits = 2, row.names = FALSE)
  print_hidden_rows(nrow(marked) - 20, "as.data.frame()")
  if (!is.null(attr(x, "best"))) {
    print_paragraph("The blend with the highest ", attr(x, "noun"), ":")
    print(attr(x, "best"))
    gain <- round(attr(x, "gain"), 3)
    print_paragraph(
      "Judged without them, the second is ",
      if (gain > 0) paste("higher by", format_number(gain, 2)) else "no better", "."
    )
  }
  print_paragraph("The fit still has everyone. To leave them out, with this table as `tasters`:")
  writeLines(paste0(
    "update(fit, data = fit$data[!fit$data[[", deparse1(attr(x, "column")),
    "]] %in% tasters$respondent[tasters$careless], ])"
  ))
  invisible(x)
}
