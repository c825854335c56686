# Designs for several models at once. A goal is a model with its prior and its weight.

check_goals <- function(model, prior, weights, response, call) {
  several <- !missing(model) && rlang::is_bare_list(model) && length(model) > 0
  if (!several) {
    check_model(model, "model", call)
    prior <- if (response == "choice") list(align_prior(prior, model, "prior", call))
    model <- list(model)
  } else if (response == "choice") {
    prior <- align_priors(prior, model, call)
  }
  lapply(model, check_model, "model", call)
  setting <- function(x) x[c("region", "no_choice")]
  if (!all(vapply(model, function(x) identical(setting(x), setting(model[[1]])), NA))) {
    abort("The models in {.arg model} must have the same region and {.arg no_choice}.", call)
  }
  labels <- rlang::names2(model)
  labels <- make.unique(ifelse(nzchar(labels), labels, paste("model", seq_along(model))), " ")
  weights <- check_weights(weights, labels, call)
  stats::setNames(lapply(seq_along(model), function(k) {
    run_engine("model", model_args(model[[k]], response), call)
    list(model = model[[k]], prior = prior[[k]], weight = weights[[k]])
  }), labels)
}

align_priors <- function(priors, models, call) {
  if (missing(priors) || !rlang::is_bare_list(priors) || length(priors) != length(models)) {
    abort_must(
      priors, paste("a list of", length(models), "priors, one for each model"), "prior", call
    )
  }
  if (rlang::is_named(priors) && rlang::is_named(models)) {
    priors <- priors[match_names(names(priors), names(models), "prior", "model", call)]
  }
  Map(function(prior, model, k) {
    align_prior(prior, check_model(model, "model", call), paste0("prior[[", k, "]]"), call)
  }, priors, models, seq_along(models))
}

check_weights <- function(weights, labels, call) {
  weights <- check_vector(weights %||% rep(1, length(labels)), "weights", call)
  if (length(weights) != length(labels)) {
    what <- paste(count_of(length(labels), "positive number"), "to go with `model`")
    abort_must(weights, what, "weights", call)
  }
  if (any(weights <= 0)) {
    abort("{.arg weights} must be above 0. Leave out a model that does not matter.", call)
  }
  if (!is.null(names(weights))) {
    weights <- weights[match_names(names(weights), labels, "weights", "model", call)]
  }
  unname(proportions(weights / max(weights)))
}

design_goals <- function(design) {
  design$goals %||% list(list(model = design$model, prior = design$prior, weight = 1))
}

design_plan <- function(design, goals, criterion) {
  new_plan(goals, design$response, design_sets(design), design_alts(design), criterion)
}

objective_args <- function(goals, response) {
  goal_args <- function(goal) {
    c(problem_args(goal$model, response, goal$prior$draws), weight = goal$weight)
  }
  c(model_args(goals[[1]]$model, response), list(goals = unname(lapply(goals, goal_args))))
}

# The design's criterion under each of its goals, as a value and as a loss.
goal_scores <- function(design, call, threads = NULL) {
  criterion <- design$criterion
  vapply(design_goals(design), function(goal) {
    design$model <- goal$model
    value <- score_design(design, goal$prior$draws, criterion, call, threads)[[criterion$name]]
    c(value = value, loss = as_loss(value, criterion$name, criterion$average, design))
  }, numeric(2))
}

# What a search minimised: the criterion, or for several models the weighted sum of their losses.
objective_value <- function(design, call, threads) {
  scores <- goal_scores(design, call, threads)
  if (is.null(design$goals)) {
    return(scores[["value", 1]])
  }
  sum(vapply(design$goals, `[[`, 1, "weight") * scores["loss", ])
}

search_loss <- function(design, value) {
  criterion <- design$criterion
  if (is.null(design$goals)) as_loss(value, criterion$name, criterion$average, design) else value
}

# Searches for each model alone, to have something to measure the design's efficiency against.
with_efficiencies <- function(design, plan, search, control, call) {
  on.exit(the$last_design <- design)
  losses <- goal_scores(design, call)["loss", ]
  control["start"] <- list(NULL)
  for (k in seq_along(plan$goals)) {
    goal <- replace(plan$goals[[k]], "weight", 1)
    alone <- replace(plan, c("goals", "model", "prior"), list(list(goal), goal$model, goal$prior))
    best <- search(alone, control)
    if (best$search$ending == "finished") {
      design$goals[[k]]$efficiency <- min(1, exp(search_loss(best, best$value) - losses[[k]]))
    }
  }
  design
}

#' The efficiency of a design under each of its models
#'
#' For a design that was found for several models at once; see [choice_design()].
#'
#' @inheritParams design_criteria
#' @return A data frame with a row for each model: its name, its `weight`, the design's criterion
#'   `value` under it, and its `efficiency` against the best design found for that model alone. The
#'   efficiency is `NA` if that search was cut short.
#' @family judging designs
#' @export
#' @examples
#' models <- list(linear = scheffe_model(3, order = 1), quadratic = scheffe_model(3, order = 2))
#' model_efficiencies(mixture_design(models, n_runs = 9, weights = c(2, 1), seed = 1))
model_efficiencies <- function(design) {
  goals <- check_design(design)$goals
  if (is.null(goals)) {
    abort(
      "{.arg design} was not found for a list of models. Use {.fn design_criteria}.", current_env()
    )
  }
  field <- function(name) unname(vapply(goals, function(goal) goal[[name]] %||% NA_real_, 1))
  data.frame(
    model = names(goals), weight = field("weight"),
    value = unname(goal_scores(design, current_env())["value", ]), efficiency = field("efficiency")
  )
}

goal_fields <- function(goals) {
  vapply(goals, function(goal) {
    paste0(
      format(goal$model), "; weight ", format_number(goal$weight, 3),
      if (!is.null(goal$efficiency)) paste0(", efficiency ", format_percent(goal$efficiency))
    )
  }, "")
}
