# Refusing rules that leave some terms of a model inestimable. The errors name those terms.

check_identifiable <- function(model, rules, job, call) {
  ruled <- ruled_model(model, job$rules, call)
  narrowing <- c(presence_rules_of(ruled$region), if (is.list(job$rules$step)) "step")
  tryCatch(check_estimable(ruled, job$response, call), mixchoice_inestimable = function(error) {
    args <- list(model = model_args(ruled, "measured"))
    lost <- term_names(model, "measured")[run_engine("dependent", args, call)$terms]
    abort_lost(narrowing, if (length(lost) > 0) lost else error$culprits, model, call)
  })
  if (length(terms_beyond_floors(ruled)) > 0) {
    abort_lost("min_amount", terms_beyond_floors(ruled), model, call)
  }
  sharing <- names(Filter(length, rules[c("constant", "per_block"[job$n_alts > 1])]))
  if (length(sharing) > 0) {
    rules$constant <- unique(unlist(rules[sharing]))
    unrestricted <- replace(rules, c("steps", "candidates"), list(NULL))
    lost <- rule_capacity(ruled, unrestricted, job, call)$lost
    if (length(lost) > 0) {
      abort_lost(sharing, by_widest(lost, model), model, call)
    }
  }
  if (!is.null(rules$candidates %||% rules$steps)) {
    check_candidates_suffice(ruled, rules, job, call)
  }
}

# If a process variable is constant within sets, its product with one ingredient has to be dropped,
# and any ingredient would do. This suggests the one with the widest range. If a trace ingredient's
# product were dropped, the others would still sum to nearly the variable itself, and so be nearly
# inestimable.
by_widest <- function(lost, model) {
  widths <- region_widths(model$region)
  prefix <- function(name) paste0(name, ":")
  last <- prefix(utils::tail(varying_ingredients(model$region), 1))
  widest <- prefix(names(which.max(rev(widths))))
  swapped <- paste0(widest, substring(lost, nchar(last) + 1))
  usable <- startsWith(lost, last) & swapped %in% setdiff(term_names(model, "measured"), lost)
  ifelse(usable & is.null(model$region$equalities), swapped, lost)
}

# A current product's term is not one that `terms` can name.
code_without <- function(terms, model) {
  terms <- c(terms, current_term(model))
  paste0("terms = setdiff(model_terms(model, TRUE), ", deparse1(terms), ")")
}

abort_lost <- function(args, lost, model, call) {
  abort(c(
    "Under {.arg {args}}, these terms cannot be estimated: {enumerate(lost)}.",
    i = if (length(lost) <= 6) {
      "Leave them out of the model, with {.code {code_without(lost, model)}}."
    } else {
      "Lower the model's {.arg order}, or leave them out of its {.arg terms}."
    }
  ), call, culprits = lost, class = "mixchoice_inestimable")
}

# Returns the terms that the allowed design points cannot identify (`lost`), whether there are no
# such points (`empty`), and whether there are enough to fill a set (`fills`).
rule_capacity <- function(model, rules, job, call) {
  args <- list(
    problem = problem_args(model, job$response, NULL), rules = rules_args(rules, model),
    n_alts = job$n_alts
  )
  capacity <- run_engine("capacity", args, call)
  list(
    lost = intersect(
      term_names(model, job$response)[capacity$lost], terms_needed(model, job$response)
    ),
    empty = capacity$n_points == 0,
    fills = capacity$n_points >= job$n_alts - !is.null(rules$fixed_alternative)
  )
}

check_candidates_suffice <- function(model, rules, job, call) {
  suffices <- function(capacity) capacity$fills && length(capacity$lost) == 0
  capacity <- rule_capacity(model, rules, job, call)
  if (suffices(capacity)) {
    return(invisible())
  }
  lost <- if (length(capacity$lost) > 0 && !capacity$empty) {
    "They cannot tell {enumerate(capacity$lost)} from the other terms."
  }
  others <- c(presence_rules_of(model$region), if (!is.null(rules$constant)) "constant")
  beside <- if (length(others) > 0) "This takes account of {.arg {others}}."
  if (is.null(rules$steps)) {
    abort(c(
      "The {ncol(rules$candidates)} different {.arg candidates} cannot fill a set and identify the
       model.",
      x = lost, x = beside,
      i = "At least {max(most_needed(job) + job$n_alts - job_rank(job), job$n_alts)} are
           needed, spread over the region so that every term varies among them."
    ), call)
  }
  finer <- varying_total(model$region) / as.vector(outer(c(2, 4, 5, 10), 10^(0:4)))
  finer <- finer[finer < max(rules$steps) & !is.list(job$rules$step)]
  works <- Find(function(step) {
    refined <- replace(rules, "steps", list(step * (rules$steps > 0)))
    suffices(rule_capacity(model, refined, job, call))
  }, finer)
  abort(c(
    "A {.arg step} of {format_step(job$rules$step)} leaves too few mixtures in the region to fill a
     set and identify the model.",
    x = lost, x = beside,
    x = if (capacity$empty) "No blend on that grid sums to the total and meets every constraint.",
    i = if (!is.null(works)) "A step of {works} would work."
  ), call)
}
