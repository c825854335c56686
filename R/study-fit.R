# The fit of a study's answers.

study_fit <- function(contents, call, as_ranks = FALSE) {
  parts <- answered_parts(contents)
  if (length(parts) == 0) {
    refuse_no_answers(contents, call)
  }
  tables <- lapply(parts, `[[`, "answers")
  is_mixed <- !share_a_fit(tables, lapply(parts, function(part) part[["plan"]]$scale))
  if (is_mixed) {
    inform("The kinds of answer differ between rounds, so all are fitted as rankings.")
  }
  if (is_mixed || as_ranks) {
    tables <- lapply(tables, as_rankings, contents$settings$model$region, call)
  }
  fit <- fit_rounds(tables, contents$settings, study_model(contents, call), call)
  attr(fit$data, "round_names") <- make.unique(vapply(parts, `[[`, "", "name"), " ")
  fit
}

refuse_no_answers <- function(contents, call) {
  n <- max(0, used_rounds(contents$record, contents$settings))
  abort(c(
    "This study has no answers yet.",
    i = if (n == 0) "Plan a round with {.code next_round(study)}.",
    i = if (n > 0) {
      "Type them into {.file {shown_path(round_path(contents$folder, n, 'answers.csv'))}}, or
       collect them with {.code tasting_app(study)}."
    }
  ), call, class = "mixchoice_unanswered")
}

# A few batches often cannot estimate a polynomial by themselves. It then gets a vague prior.
fit_rounds <- function(tables, settings, model, call) {
  is_rated <- answer_of(tables[[1]]) == "rating"
  fitter <- if (is_rated) "fit_mixture" else "fit_choices"
  args <- c(
    list(data = tables, model = model), settings_for(settings, fitter),
    if (is_rated) list(response = free_name("rating", model$region))
  )
  args$seed <- settings$fit_seed
  if (has_own_prior(model) || !is.null(args$prior)) {
    return(call_for(fitter, args, call))
  }
  tryCatch(call_for(fitter, args, call), mixchoice_error = function(error) {
    fit <- tryCatch(
      call_for(fitter, c(args, list(prior = prior_vague(model))), call),
      mixchoice_error = function(again) stop(error)
    )
    inform("The answers cannot estimate this polynomial alone, so it has a {.fn prior_vague}.")
    fit
  })
}

# The study's model, on a region that covers that of its decision.
study_model <- function(contents, call) {
  tables <- lapply(c(contents$earlier, contents$rounds), `[[`, "batches")
  with_room_for(covering_model(contents$settings, call), tables, call)
}

# Lets the model be fitted to any batches of the `tables` that were made outside its region. No
# blend is recommended there.
with_room_for <- function(model, tables, call) {
  region <- model$region
  points <- do.call(rbind, lapply(tables, function(table) {
    table <- with_unused_ingredients(table, changed_ingredients(region), "data", call)
    check_same_columns(table, region, call)
    recipes <- unique(table[region_columns(region)])
    suppressMessages(read_mixtures(recipes, open_region(region), "data", call))
  }))
  if (!is.null(points)) {
    is_held <- Reduce(`|`, lapply(region_history(region), holds_points, points))
    outside <- t(points[!is_held & !is_current(t(points), model), , drop = FALSE])
    model$region$served <- if (length(outside) > 0) served_region(region, outside, call)
  }
  model
}

covering_model <- function(settings, call) {
  model <- settings$model
  cover <- round_cover(model$region, settings[["region"]], call)
  if (identical(cover, model$region)) model else model_on(model, cover, call)
}

check_same_columns <- function(table, region, call) {
  absent <- setdiff(region_columns(region), names(table))
  if (length(absent) > 0) {
    abort(c(
      "The study's earlier batches have no {.val {absent}}.",
      i = "If it is a new ingredient, give the old region as {.arg earlier} in {.fn mixture_region}.
           A new process variable needs a new study, with the old table as its {.arg earlier}."
    ), call)
  }
}
