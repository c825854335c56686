#' A study in one folder
#'
#' Keeps a study in rounds in one folder: the model, the settings, and each round's design, sheets
#' and answers. The folder can be moved, mailed or kept in git. On any later day, open it with
#' `folder` alone.
#'
#' Printing a study says where it stands and what to do next. [next_round()] writes each round's
#' sheets to `round-1/`, `round-2/` and so on. [tasting_app()] asks the last round's questions, and
#' [write_tasting()] prints that round again, replacing any sheet that was lost. [best_mixture()],
#' [trade_off()], [write_report()], [fit_choices()] and [fit_mixture()] use all the answers so far.
#' With `response`, the fit is that of a measurement.
#'
#' Settings given to `next_round()` or `update()` hold from then on. Those given to the other
#' functions hold for that call alone.
#'
#' @section What to fill in:
#' These files are never overwritten, and are read afresh for every call.
#'
#' * `answers.csv` is for the ballots, as described in [write_tasting()]. Answers from tablets go to
#'   `tablets.csv`. Both count, and where both answer one question, the typed answer does.
#' * `lab.csv` has a row for each batch, and may stay blank. Write no under `passed` if a batch
#'   failed. If an amount or a setting was not as planned, put what was really used in its column
#'   `_actual`, for the whole batch. The fits then use that recipe. Each measured response has a
#'   column, and you can add others. For repeated readings, add rows with the same `mixture`.
#' * `people.csv` is there if the fit has `by` or `weights`. It has a row for each person.
#'
#' @section Limits and failed batches:
#' In a study, a [response_limit()] can name its response, as in
#' `response_limit("viscosity", upper = 2200)`. So can `minimise`. The response is a column of
#' `lab.csv` or one of the further `questions`, and is fitted with a [smooth_model()]. If a limit
#' has a fit of measurements instead, the lab's new values are added to that fit's runs. Rounds
#' `explore` the limits unless you say otherwise.
#'
#' Once a batch has failed, only blends with at least an even chance of a pass are recommended. For
#' another standard, give a limit such as `response_limit("passed", lower = 0.8)`. A failed batch
#' that no taster marked is taken not to have been served.
#'
#' @section Changes between rounds:
#' The budget, the kind of answer, the `region` and the decision may all change. To add or drop an
#' ingredient, give a new `model` whose region has the old one as `earlier`.
#'
#' Plain choices can be fitted together with one other kind of answer. For any other mix of kinds or
#' of rating scales, all answers are fitted as rankings with ties. Ratings then count only by their
#' order within each person, and a `margin` is in utility.
#'
#' Until half of a round's people have answered, `next_round()` returns that round again. With
#' `force = TRUE` it plans another, and keeps the one that waits.
#'
#' @param folder The path of the study's folder, which is created if need be.
#' @param model A [smooth_model()] or another model. A polynomial that the answers cannot yet
#'   estimate is fitted with [prior_vague()].
#' @param ... The settings, by name. They are the arguments of [next_round()], [tasting_plan()],
#'   [write_tasting()], and [fit_choices()] or [fit_mixture()]. The first round needs `n_batches`
#'   and `n_respondents`. There are three more:
#'   * `measure`: the names of further responses that `lab.csv` is to have columns for;
#'   * `earlier`: a table from an earlier project, or its path, or a list of them. It has the
#'     recipes, with a column `chosen`, a column `rating` or only measurements, and is copied into
#'     the folder. Give ranks as [read_choices()] returns them. A tasting plan here keeps its codes
#'     out of use;
#'   * `leave_out`: the numbers of any rounds that are not to count.
#'
#'   In `update()`, `NULL` puts a setting back to its default. For `plot()`, these are the arguments
#'   of [plot.mixchoice_optimum()].
#' @param object,x A study.
#' @return A `mixchoice_study`, which holds only the path in `folder`. Running the call that made a
#'   study again just opens it.
#'
#'   `summary()` gives a list of the `settings`, the table of `rounds`, and once there are answers
#'   the `fit` and the `best` blend. Its element `planned` has each round's `design`, its `plan` and
#'   the `settings` that it was planned with.
#' @seealso `vignette("mixchoice")` follows a whole study.
#' @order 1
#' @export
#' @examples
#' model <- smooth_model(c("mango", "blackcurrant", "lemon"))
#' folder <- tempfile()
#' study <- mixture_study(folder, model, n_batches = 8, n_respondents = 60, seed = 1)
#' next_round(study)
#' mixture_study(folder) # Opens it again, and says what to do next.
mixture_study <- function(folder, model, ...) {
  call <- current_env()
  if (missing(folder) || !rlang::is_string(folder) || !nzchar(folder)) {
    abort_must(folder, "the path of a folder", "folder", call)
  }
  given <- c(if (!missing(model)) list(model = model), list(...))
  is_made <- !missing(model) && !file.exists(record_path(folder)) && make_study(folder, given, call)
  if (!is_made) {
    check_same_study(folder, given, call)
    warn_of_damage(folder, call)
  }
  new_study(folder)
}

# A study must open even so, since it is needed for the repair.
warn_of_damage <- function(folder, call) {
  record <- read_record(folder, call)
  for (number in used_rounds(record)) {
    tryCatch(open_round(folder, number, call), mixchoice_error = function(error) {
      warn(c(as_literal(rlang::cnd_header(error)), i = as_literal(unname(error$body))))
    })
  }
}

#' @rdname mixture_study
#' @export
update.mixchoice_study <- function(object, ...) {
  change_study(object, list(...), current_env())
  invisible(object)
}

#' @rdname mixture_study
#' @param table `"answers"` for those of all rounds as they are fitted, `"batches"` for the recipes
#'   as they were made with the lab's results, or `"rounds"`.
#' @param row.names,optional Not used.
#' @export
as.data.frame.mixchoice_study <- function(x, row.names = NULL, optional = FALSE, ..., # nolint
                                          table = "answers") {
  call <- current_env()
  table <- check_choice(table, c("answers", "batches", "rounds"))
  contents <- read_study(x, call)
  switch(table,
    answers = study_fit(contents, call)$data, batches = study_batches(contents),
    rounds = rounds_table(contents)
  )
}

#' @rdname mixture_study
#' @param type `"best"` for the recommended blend, or `"rounds"` for what each round tasted and
#'   showed. Before there are answers, the plot shows the batches of the last round.
#' @export
plot.mixchoice_study <- function(x, ..., type = "best") {
  call <- current_env()
  contents <- read_study(x, call)
  type <- check_choice(type, c("best", "rounds"))
  if (length(answered_parts(contents)) == 0) {
    return(plot(latest_round(contents$folder, contents$record, call)$design, ...))
  }
  if (type == "best") {
    return(plot(study_optimum(contents, list(), call)$best, ...))
  }
  fit <- study_fit(contents, call)
  args <- changed_settings(list(scale = "proportion", engine = "auto"), list(...))
  check_setting_names(list(...), c("scale", "engine"), call)
  wanted <- decision_from(study_decision(contents, call), fit, call)
  fitted_rounds_plot(fit, check_scale(args$scale), check_engine(args$engine), call, wanted)
}

#' @rdname autoplot.mixchoice
#' @exportS3Method ggplot2::autoplot
autoplot.mixchoice_study <- plot_object # nolint: object_name_linter.
