#' Plan a tasting day
#'
#' Says what to make, how to label it, and what each person gets in which order.
#' `vignette("tasting")` takes a plan through [write_tasting()], [tasting_app()] and
#' [read_choices()]. Save the plan: a later release may make another from the same seed.
#'
#' @section Codes:
#' A code stands for one mixture, which is a recipe at its process settings. A taster who gets it
#' again gets another code.
#'
#' Codes have three different digits, or four or five if there are too few. Sequences such as 123,
#' numbers with a meaning such as 420, and numbers that can be read upside down are left out. The
#' codes within a set differ in at least two digits.
#'
#' @section Orders:
#' The sets come in the orders of a Williams design, in which each is in every position, and follows
#' every other, equally often. The samples within a set are balanced likewise, and a none option
#' comes last. Number the tasters from 1 upwards, so that the positions stay balanced to within one
#' if fewer come. A round in batches keeps its own orders.
#'
#' Respondents are assigned to any blocks in turn. If `n_sittings` allows each taster only some of
#' the sets or runs, the plan is an incomplete block design. Each is then tasted equally often, to
#' within one, and each pair shares a taster as evenly as a search can arrange.
#'
#' @section Further questions:
#' Each element of `questions` is a further scale for every sample, such as whether its sweetness is
#' about right. Give numbers as for `scale`, or words, which then label 1, 2 and so on. They go with
#' any kind of `answer`, on paper and on tablets. Tasters see a question's name, unless `question`
#' in [write_tasting()] words it. [fit_mixture()] takes the answers as a response.
#'
#' @inheritParams sample_region
#' @param design A [mixchoice_design].
#' @param n_respondents The number of tasters. A round in batches has its own default.
#' @param ... Must be empty.
#' @param serving The amount in one cup, by default the region's `total`. If the recipes are
#'   proportions, the amounts to weigh are then in cupfuls.
#' @param spare The extra amount to make, as a fraction of what is served.
#' @param sets_per_sitting The most sets, or for ratings samples, that a person tastes without a
#'   break. By default there is no break.
#' @param answer What the tasters do: `"choice"`, `"rank"`, `"best_worst"`, or for a measured
#'   response `"rating"`, which is then the default. A round in batches has its own default.
#' @param ties Whether a pair may be answered with "no preference", or ranks may be equal.
#' @param scale The possible ratings. Names label them, as in `c(poor = 1, 2, 3, 4, good = 5)`, and
#'   [write_tasting()] labels the ends of the default. On a scale of over 11 points, tasters write a
#'   number instead of marking one.
#' @param earlier An earlier plan, or a list of plans. Their codes, and those of their own `earlier`
#'   plans, are not used again.
#' @param n_sittings The most sittings that a person attends. The default is as many as all the
#'   choice sets take, or one for ratings.
#' @param unit The unit to print with the amounts, such as `"g"` or `"ml"`.
#' @param questions A named list of further scales.
#' @return A `mixchoice_tasting_plan`, which is also a [questionnaire()]. It is a list with:
#'   * `sheet`: a row for each cup in serving order, with the columns of a questionnaire's sheet and
#'     the `sitting`. For ratings it has `run` and an empty `rating` instead of the columns for a
#'     choice.
#'   * `preparation`: a row for each `mixture`, with its codes, the amount of each ingredient to
#'     weigh for all its `servings` and the spare, and any process settings. Amounts are rounded,
#'     but stay within 0.1% of the ingredient's range and 1% of the design's amount.
#'   * `codes`: a row for each `code`, with its `mixture` and its `servings`.
#'   * `fingerprint`: an identifier of the plan's cups, questions and scales, which is written on
#'     its sheets and in its answer files.
#' @concept field work
#' @export
#' @examples
#' region <- mixture_region(c("mango", "blackcurrant", "lemon"), lower = c(60, 30, 20), total = 200)
#' round <- next_round(smooth_model(region), n_batches = 6, n_respondents = 30, seed = 1)
#' tasting_plan(round, serving = 30, unit = "ml", questions = list(sourness = -2:2), seed = 1)
tasting_plan <- function(design, n_respondents, ..., serving = NULL, spare = 0.1,
                         sets_per_sitting = NULL, answer = "choice", ties = FALSE, scale = 1:9,
                         earlier = NULL, seed = NULL, n_sittings = NULL, unit = NULL,
                         questions = NULL) {
  call <- current_env()
  check_dots_empty(...)
  is_choice <- design_response(check_design(design))$is_choice
  planned <- planned_tasting(design)
  if (identical(design[["test"]]$kind, "two samples")) {
    inform("This plan weighs one batch of each blend, but the test needs a new one for every run.")
  }
  n_respondents <- planned_respondents(n_respondents, planned, call)
  region <- design$model$region
  asked <- check_asked(design, if (missing(answer)) usual_answer(design) else answer, ties, call)
  has_serving <- !is.null(serving)
  serving <- check_magnitude(
    check_positive(serving %||% region_total(region), arg = "serving"), "serving", call, 1e12
  )
  spare <- check_spare(spare, call)
  unit <- check_unit(unit, call)
  scale <- check_rating_scale(scale, "scale", call)
  scale <- if (!is_choice) scale
  questions <- check_questions(questions, region, design_alts(design), call)
  taken <- earlier_codes(earlier, call)
  per_sitting <- check_count(sets_per_sitting %||% planned$n_sets, arg = "sets_per_sitting")
  n_sittings <- if (!is.null(n_sittings)) check_count(n_sittings)
  most <- per_sitting * as.double(n_sittings %||% planned$n_sittings)
  seed <- check_seed(seed)
  sheet <- with_own_seed(seed, {
    with_codes(served_cups(design, n_respondents, most, seed, call), taken, call)
  })
  sheet <- with_column(sheet, "sitting", sitting_of(sheet$trial, per_sitting), region, after = 1)
  sheet <- with_column(sheet, if (is_choice) "chosen" else "rating", NA, region)
  codes <- code_table(sheet)
  plan <- new_object(
    "tasting_plan",
    sheet = sheet, preparation = weighing_table(sheet, codes, region, serving * (1 + spare)),
    codes = codes, fingerprint = NULL, answer = asked$answer, ties = asked$ties, scale = scale,
    serving = serving, spare = spare, sets_per_sitting = per_sitting, region = region,
    n_sets = planned$n_sets, earlier_codes = taken, has_serving = has_serving, unit = unit,
    questions = questions
  )
  plan$fingerprint <- plan_fingerprint(plan)
  structure(plan, class = c(class(plan), "mixchoice_questionnaire"))
}

# What a plan does unless it is told otherwise. `n_sets` is for one person.
planned_tasting <- function(design) {
  is_choice <- design_response(design)$is_choice
  if (is.null(design$servings)) {
    return(list(
      answer = if (is_choice) "choice" else "rating", n_sets = design_sets(design),
      n_sittings = if (is_choice) Inf else 1, n_respondents = design[["n_respondents"]]
    ))
  }
  list(
    answer = design$answer, n_sets = nrow(design$servings) / design_alts(design), n_sittings = Inf,
    n_respondents = design$criterion$n_respondents
  )
}

usual_answer <- function(design) {
  if (design_response(design)$is_choice && !is.null(design$batches) && is.null(design$answer)) {
    inform("A table does not keep a round's {.arg answer}, so this plan asks for choices.")
  }
  planned_tasting(design)$answer
}

check_plan <- function(plan, arg = caller_arg(plan), call = caller_env()) {
  check_object(plan, "tasting_plan", "the result of tasting_plan()", arg, call)
}

check_asked <- function(design, answer, ties, call) {
  answer <- check_choice(answer, c("choice", "rank", "best_worst", "rating"), "answer", call)
  n_options <- design_alts(design) + design$model$no_choice
  if ((answer == "rating") == design_response(design)$is_choice) {
    abort(c(
      "{.code answer = \"{answer}\"} does not suit a design for {design_response(design)$noun}.",
      i = "Ratings need a {.fn mixture_design}, and all other answers a {.fn choice_design}."
    ), call)
  }
  if (answer == "best_worst" && n_options < 3) {
    abort(
      "With two options, naming the best and the worst is the same as a choice. Use {.val choice}.",
      call
    )
  }
  is_pair <- answer %in% "choice" && n_options == 2 && !design$model$no_choice
  if (check_flag(ties, "ties", call) && !is_pair && answer != "rank") {
    abort(
      "{.arg ties} is for ranks, or for choices between two mixtures without a none option.", call
    )
  }
  list(answer = answer, ties = isTRUE(ties))
}

check_spare <- function(spare, call) {
  if (!is_number(spare) || spare < 0 || spare > 5) {
    abort_must(spare, "a share from 0 to 5, such as 0.1 for 10%", "spare", call)
  }
  as.double(spare)
}

sitting_of <- function(trial, per_sitting) {
  (trial - 1L) %/% per_sitting + 1L
}

# An identifier for the plan. It starts with letters, so that no spreadsheet takes it for a number.
plan_fingerprint <- function(plan) {
  sheet <- plan$sheet
  cups <- sheet[intersect(c("respondent", "trial", "code", "mixture"), names(sheet))]
  recipes <- data.matrix(sheet[!duplicated(sheet$mixture), region_columns(plan$region)])
  numbers <- sprintf("%.10g", c(unlist(cups, use.names = FALSE), recipes))
  points <- lapply(c(list(plan$scale), plan$questions), function(x) c(format_rating(x), names(x)))
  asked <- enc2utf8(c(plan$answer, plan$ties, names(plan$questions), unlist(points)))
  paste0("plan-", substr(rlang::hash(paste(c(numbers, asked), collapse = " ")), 1, 8))
}

# Stored plans for ratings, and their files, may have a fingerprint that leaves out the scale. This
# is that of the same cups; NULL for a plan that can have none.
scaleless_fingerprint <- function(plan) {
  if (!is.null(plan$scale) && is.null(plan$questions)) {
    plan_fingerprint(replace(plan, "scale", list(NULL)))
  }
}

is_fingerprint <- function(text) {
  grepl("^plan-[0-9a-f]{8}$", text)
}

# What the tasters fill in: a row for each option that is shown, without its recipe.
entry_sheet <- function(plan) {
  sheet <- plan$sheet
  table <- data.frame(
    plan = plan$fingerprint, respondent = sheet$respondent,
    sitting = sitting_of(sheet$trial, plan$sets_per_sitting), sheet[c("trial", "position", "code")]
  )
  table[answer_columns(plan)] <- NA
  table
}

# The columns of the main answer and of any further questions.
answer_columns <- function(plan) {
  c(if (plan$answer == "rating") "rating" else "chosen", names(plan$questions))
}

answer_nouns <- c(
  choice = "choices", rank = "rankings", best_worst = "best and worst", rating = "ratings"
)

#' @export
print.mixchoice_tasting_plan <- function(x, ...) {
  sheet <- check_plan(x)$sheet
  span <- function(counts) paste(unique(range(counts)), collapse = " to ")
  trials <- tapply(sheet$trial, sheet$respondent, max)
  is_rated <- x$answer == "rating"
  writeLines(
    paste0("Tasting plan for ", count_of(length(trials), "taster"), " (", x$fingerprint, ")")
  )
  print_fields(
    Answers = paste0(
      answer_nouns[[x$answer]], if (x$ties) ", with ties",
      if (is_rated) paste(" from", format_scale_ends(x$scale))
    ),
    `Also asked` = if (!is.null(x$questions)) {
      toString(paste(names(x$questions), "from", vapply(x$questions, format_scale_ends, "")))
    },
    `Each taster` = paste0(
      span(tabulate(sheet$respondent[!is.na(sheet$code)])), " samples",
      if (!is_rated) paste(" in", span(trials), if (max(trials) == 1) "set" else "sets"),
      if (max(trials) < x$n_sets) paste(", of the design's", x$n_sets),
      if (max(trials) > x$sets_per_sitting) {
        paste(", over", sitting_of(max(trials), x$sets_per_sitting), "sittings")
      }
    ),
    Cups = paste0(
      format_count(sum(x$codes$servings)),
      if (!lacks_serving(x)) paste(" of", format_serving(x), "each"),
      ", under ", count_of(nrow(x$codes), "code")
    )
  )
  print_preparation(x)
  invisible(x)
}
