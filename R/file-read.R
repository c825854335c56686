#' @rdname write_design
#' @export
read_design <- function(file, model, prior = NULL) {
  call <- current_env()
  region <- check_model(model)$region
  table <- read_table_file(file, region_columns(region), numeric_names(region), call)
  response <- table_response(table, "file", call)
  if (!is.null(prior) && !response_of(response)$uses_draws) {
    abort(
      "{.arg file} holds {response_of(response)$unit}s for {response_of(response)$noun}, which
       needs no {.arg prior}.",
      call
    )
  }
  import_design(table, model, response, prior, "proportion", "file", call)
}

#' @rdname write_design
#' @details
#' `read_choices()` needs the columns `choice_set`, `chosen` and those of the region, and uses
#' `respondent`, `alternative` and `none` if they are there. `chosen` may be 1 or 0, TRUE or FALSE,
#' yes or no, or x or blank. Sets without a choice are left out and counted. Two choices in one set
#' are an error.
#' @return `read_choices()` returns a data frame for [fit_choices()], in the order of respondent,
#'   set and alternative. Its attribute `n_unanswered` counts the sets that were left out.
#' @export
read_choices <- function(file, model) {
  call <- current_env()
  region <- check_model(model)$region
  wanted <- c("choice_set", region_columns(region), "chosen")
  table <- read_table_file(file, wanted, numeric_names(region), call)
  answers_table(read_answers(table, model, "file", call), model)
}
