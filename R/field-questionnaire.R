#' Make a questionnaire and a preparation sheet
#'
#' Each respondent gets the sets, or those of one block, in a random order. Each alternative of a
#' set takes each position equally often, to within one, and a none option comes last. Every sample
#' has a random three-digit code, which a respondent sees only once unless they get over 900
#' samples. A code may stand for different recipes for different respondents. So use
#' [tasting_plan()] to fill cups by their labels, or to keep the orders of a round in batches.
#'
#' You need the questionnaire to match the answers to the recipes. The same design, `n_respondents`
#' and `seed` give the same one in every release, so you can rebuild it from the
#' [saved design][choice_design]. Another `n_respondents` changes everyone's orders and codes.
#' Without a `seed`, save the questionnaire itself.
#'
#' @inheritParams design_criteria
#' @inheritParams sample_region
#' @param n_respondents The number of respondents.
#' @param batch_size The size of one batch of a mixture, in any unit.
#' @return A `mixchoice_questionnaire`, which is a list of two data frames.
#'   * `sheet` has a row for each sample, in serving order: `respondent`, `trial`, `position`,
#'     `code`, `choice_set`, `alternative`, the number of its `mixture`, its composition, and an
#'     empty `chosen`. Respondents should see only the codes. The process settings in the row of a
#'     none option mean nothing.
#'   * `preparation` has a row for each `mixture`: the amount of each ingredient in a batch, any
#'     process settings, and the number of `servings`. Mixtures within 0.1% of the range of every
#'     ingredient and process variable count as one.
#' @concept field work
#' @export
#' @examples
#' design <- paper_example("sweetener", kappa = 5)$designs$I
#' questionnaire(design, n_respondents = 30, batch_size = 500, seed = 1)
questionnaire <- function(design, n_respondents, batch_size = 1000, seed = NULL) {
  check_choice_design(design)
  call <- current_env()
  trials <- assign_sets(design, planned_respondents(n_respondents, design, call), call)
  batch_size <- check_positive(batch_size)
  sheet <- with_own_seed(check_seed(seed), serving_order(trials, design))

  options <- option_table(design)
  options$mixture <- NA_integer_
  options$mixture[options$alternative <= design_alts(design)] <- listed_mixtures(design)
  shown <- take_rows(options, (sheet$choice_set - 1) * max(options$alternative) + sheet$alternative)
  details <- c("mixture", setdiff(names(shown), c(names(sheet), "mixture")))
  sheet <- cbind(sheet, shown[details], chosen = NA)

  region <- design$model$region
  recipes <- options[match(seq_len(max(options$mixture, na.rm = TRUE)), options$mixture), ]
  preparation <- take_rows(recipes[c("mixture", region_columns(region))], TRUE)
  per_batch <- batch_size / region_total(region)
  preparation[region$ingredients] <- per_batch * preparation[region$ingredients]
  preparation$servings <- tabulate(sheet$mixture, nrow(preparation))
  new_object("questionnaire", sheet = sheet, preparation = preparation)
}

# Numbers the mixtures to prepare. A seeded questionnaire never changes, so these go by the ranges
# alone, and there is a warning if that gives different traces of an ingredient one number.
listed_mixtures <- function(design) {
  if (!is.null(design$servings)) {
    return(design$batches)
  }
  region <- design$model$region
  points <- matrix(design$mixtures, nrow(design$mixtures))
  numbers <- group_columns(points / column_widths(region), 1e-3)
  gaps <- abs(points - points[, match(numbers, numbers)]) / point_widths(points, region)
  merged <- region_columns(region)[rowSums(gaps > 0.01) > 0]
  if (length(merged) > 0) {
    warn(c(
      "{.field preparation} lists some mixtures as one, although their {.val {merged}} differs.",
      i = "Weigh from the amounts in {.field sheet}, or use {.fn tasting_plan}."
    ))
  }
  numbers
}

# Alternatives are rotated by one place for each further respondent who sees the set. Sets begin at
# different rotations, so that a respondent also meets each alternative's number in every position.
#
# People rebuild this from its seed to read answers that are already in the field. The random
# numbers that are drawn here, and their order, must therefore never change.
serving_order <- function(trials, design) {
  n_alts <- design_alts(design)
  n_options <- n_alts + design$model$no_choice
  count_within <- function(group) order(order(group)) - (match(group, sort(group)) - 1L)
  blocks <- set_blocks(design)
  shuffled <- sample.int(length(blocks))
  offset <- count_within(blocks[shuffled])[order(shuffled)]
  trials$rotation <- count_within(trials$choice_set) + offset[trials$choice_set]
  trials <- take_rows(trials, order(trials$respondent, stats::runif(nrow(trials))))
  trials$trial <- count_within(trials$respondent)

  rows <- take_rows(trials, rep(seq_len(nrow(trials)), each = n_options))
  position <- rep(seq_len(n_options), nrow(trials))
  real <- position <= n_alts
  code <- rep(NA_integer_, nrow(rows))
  draw_codes <- function(n) rep_len(99L + sample.int(900, min(n, 900)), n)
  code[real] <- unlist(lapply(tabulate(rows$respondent[real]), draw_codes))
  data.frame(
    rows[c("respondent", "trial")],
    position = position, code = code, choice_set = rows$choice_set,
    alternative = ifelse(real, (position + rows$rotation) %% n_alts + 1L, n_options)
  )
}

#' @export
as.data.frame.mixchoice_questionnaire <- function(x, ...) {
  x$sheet
}

#' @export
print.mixchoice_questionnaire <- function(x, ...) {
  respondents <- count_of(max(x$sheet$respondent), "respondent")
  writeLines(paste0("Questionnaire for ", respondents, ". The sheet begins:"))
  print(utils::head(x$sheet), digits = 3, row.names = FALSE)
  print_paragraph("Preparation of ", count_of(nrow(x$preparation), "mixture"), ", per batch:")
  print(utils::head(x$preparation, 20), digits = 4, row.names = FALSE)
  print_hidden_rows(nrow(x$preparation) - 20, "$preparation")
  invisible(x)
}

planned_respondents <- function(n_respondents, planned, call) {
  if (missing(n_respondents) && !is.null(planned$n_respondents)) {
    return(planned$n_respondents)
  }
  check_count(n_respondents, call = call)
}
