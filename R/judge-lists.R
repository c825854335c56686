# Collecting several designs, and finding a common prior and criterion to compare them on.

collect_designs <- function(quosures, call) {
  collect_objects(quosures, "design", check_design, call)
}

check_alike <- function(designs, part, what, cure, call) {
  odd <- !vapply(designs, function(x) isTRUE(all.equal(part(x), part(designs[[1]]))), TRUE)
  if (any(odd)) {
    abort(c(
      "{.val {names(designs)[odd][[1]]}} has a different {what} from {.val {names(designs)[[1]]}}.",
      i = cure
    ), call)
  }
}

# Averages and optima must cover the same blends for all designs. So all get the rules on
# ingredients of the first design that has any.
with_common_limit <- function(designs) {
  limits <- lapply(designs, function(design) ingredient_limit(design$rules))
  first <- Position(Negate(is.null), limits)
  if (length(unique(limits)) > 1) {
    inform(
      "The designs differ in {.arg {setdiff(unlist(lapply(limits, names)), 'among')}}; using that of
       {.val {names(limits)[first]}}."
    )
  }
  lapply(with_common_blocks(with_common_round(designs)), replace, "rules", list(limits[first][[1]]))
}

# A later round is scored together with the data before it. So every design that is compared with
# one is scored as that same round.
with_common_round <- function(designs) {
  first <- Position(is_later_round, designs)
  if (is.na(first)) {
    return(designs)
  }
  shared <- designs[[first]][c("round", "prior")]
  if (!all(vapply(designs, function(design) identical(design$round$fit, shared$round$fit), NA))) {
    inform("All designs are scored as the round {.val {names(designs)[[first]]}}, after its data.")
  }
  lapply(designs, function(design) {
    structure(replace(design, names(shared), shared), class = class(designs[[first]]))
  })
}

# Block effects must be included for all designs or for none, and be of one kind.
with_common_blocks <- function(designs) {
  counted <- Filter(function(design) isTRUE(design$block_effects), designs)
  if (length(unique(lapply(counted, `[[`, "block_sd"))) > 1) {
    inform("The designs differ in {.arg block_sd}; using that of {.val {names(counted)[[1]]}}.")
  }
  if (length(counted) > 0) lapply(designs, with_block_effects, counted[[1]]$block_sd) else designs
}

# The prior, its draws and the criterion on which several designs are judged.
common_basis <- function(designs, prior, reference, average, call, for_regret = FALSE) {
  check_alike(designs, function(x) x$response, "kind of response", "Compare like with like.", call)
  if (!for_regret) {
    report_first_picks(designs)
  }
  kind <- if (design_response(designs[[1]])$is_choice) "choice" else "mixture"
  cure <- paste0("{.code as_", kind, "_design(design, model)} gives a design another model.")
  check_alike(designs, function(x) x$model, "model", cure, call)
  first <- function(part, given, what, same = identity) {
    values <- Filter(Negate(is.null), lapply(designs, part))
    if (is.null(given) && length(unique(lapply(values, same))) > 1) {
      inform("The designs differ in their {what}; using that of {.val {names(values)[[1]]}}.")
    }
    given %||% if (length(values) > 0) values[[1]]
  }
  uses_draws <- design_response(designs[[1]])$uses_draws
  if (uses_draws || for_regret) {
    prior <- first(function(x) x$prior, prior, "prior", as.matrix)
  }
  settle <- function(x) settle_reference(x, designs[[1]]$model, call)
  reference <- settle(first(function(x) x$criterion$reference, reference, "reference", settle))
  average <- first(function(x) x$criterion$average, average, "average")
  criterion <- judging_criterion(designs[[1]], reference, average, call)
  aligned <- if (uses_draws || !for_regret) judging_prior(designs[[1]], prior, call)
  c(
    list(prior = prior, aligned = aligned, criterion = criterion),
    common_draws(designs, aligned, criterion, call)
  )
}

# For an open prior, returns as many `draws` as the most demanding design needs, and the `scores` of
# the designs that have already been scored on those draws.
common_draws <- function(designs, prior, criterion, call) {
  if (!is_open(prior)) {
    return(list(draws = prior$draws))
  }
  judged <- lapply(designs, judge_design, prior, criterion, call)
  most <- judged[[which.max(vapply(judged, function(x) nrow(x$draws), 1))]]
  cautions <- unlist(lapply(judged, function(x) caution_about(x$scores, "I", criterion$average)))
  if (length(cautions) > 0) {
    inform("{names(cautions)[[1]]}: {cautions[[1]]}")
  }
  same <- Filter(function(x) nrow(x$draws) == nrow(most$draws), judged)
  list(draws = most$draws, scores = lapply(same, `[[`, "scores"))
}

report_first_picks <- function(designs) {
  if (any(unlist(lapply(designs, `[[`, "answer")) %in% c("rank", "best_worst"))) {
    inform("These criteria count only each set's first pick. {.fn design_regret} counts them all.")
  }
}
