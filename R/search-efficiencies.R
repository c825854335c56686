#' The efficiency of a design under each of its models
#'
#' For a design that [choice_design()] or [mixture_design()] found for several models.
#'
#' @inheritParams design_criteria
#' @return A data frame with a row for each model: its name, its `weight`, the design's criterion
#'   `value` under it, and its `efficiency` relative to the best design found for that model alone.
#'   The efficiency is `NA` if the search for that design was cut short.
#' @concept judging designs
#' @export
#' @examples
#' models <- list(linear = scheffe_model(3, order = 1), quadratic = scheffe_model(3, order = 2))
#' model_efficiencies(mixture_design(models, n_runs = 9, weights = c(2, 1), seed = 1))
model_efficiencies <- function(design) {
  scenarios <- check_design(design)$goals
  if (is.null(scenarios)) {
    abort(
      "{.arg design} was not found for a list of models. Use {.fn design_criteria}.",
      current_env()
    )
  }
  field <- function(name) unname(vapply(scenarios, function(x) x[[name]] %||% NA_real_, 1))
  data.frame(
    model = names(scenarios), weight = field("weight"),
    value = unname(scenario_scores(design, current_env())["value", ]),
    efficiency = field("efficiency")
  )
}

# Searches for each model alone, to have something to measure the design's efficiency against.
with_efficiencies <- function(design, search, call) {
  on.exit(keep_last(design))
  losses <- scenario_scores(design, call)["loss", ]
  for (k in seq_along(losses)) {
    best <- search(list(replace(design$goals[[k]], "weight", 1)), start = NULL)
    if (best$search$ending == "finished") {
      design$goals[[k]]$efficiency <- min(1, exp(search_loss(best, best$value) - losses[[k]]))
    }
  }
  design
}
