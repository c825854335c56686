# A decision as a value. It holds no fit of the response that is optimised, so it can be stored and
# applied to a later one. best_mixture() and next_round() share it. It is a list of:
#
# goal          "highest", "lowest" or a target
# targets       NULL, or the target or the desirabilities that count instead of the fit's surface
# products      the number of blends to choose
# region, at, rules, subject_to   the limits on those blends
# person        any values of the fit's covariates, which say whom the decision is for
# minimise      NULL, or the `cost` to minimise among the blends at parity, with the `margin` and
#               the `chance` that define parity

# Checks the arguments against the `fit` that they are first for. `limits` and `saving` have the
# user's arguments by their names.
check_decision <- function(fit, goal, products, limits, saving, call, targets = NULL) {
  if (is.null(targets)) {
    goal_sign(goal, fit, call)
  }
  at <- if (is.null(targets)) without_person(limits$at, fit) else limits$at
  person <- if (length(at) < length(limits$at)) for_person(fit, limits$at, "at", call)$covariates$at
  check_range_for_kinds(products, fit, person, call)
  products <- check_products(products, fit, targets, call)
  decision <- list(
    goal = goal, targets = targets, products = products,
    region = if (!is.null(limits$region)) as_region(limits$region, "region", call),
    at = check_at(at, fit$model$region, call),
    rules = decision_rules(check_rules(limits$rules, call)),
    subject_to = check_subject_to(limits$subject_to, fit$model, call),
    minimise = check_minimise(saving, fit, goal, products, targets, call)
  )
  decision$person <- person
  decision
}

# A range serves a distribution of tastes, and the differences that covariates explain are no part
# of that.
check_range_for_kinds <- function(products, fit, person, call) {
  open <- if (!is.null(fit$covariates$shapes)) setdiff(covariate_columns(fit), names(person))
  if (length(open) > 0 && is_number(products) && products > 1) {
    abort(c(
      "A range of {.arg products} cannot allow for the differences that {.val {open}}
       explain{?s/}.",
      i = "Find the best blend for each kind of person with {.arg at}, or fit {.arg segments}."
    ), call)
  }
}

# The same from a list of arguments of best_mixture().
decision_from <- function(args, fit, call) {
  saving <- args[intersect(c("minimise", "margin", "chance"), names(args))]
  limits <- args[intersect(c("region", "at", "rules", "subject_to"), names(args))]
  check_decision(fit, args$goal %||% "highest", args$products %||% 1, limits, saving, call)
}

# The parts of a decision that have a fit of their own.
other_responses <- function(decision) {
  c(decision$targets, decision$subject_to, cost_parts(decision$minimise$cost))
}

# The rules that say which blends can be recommended.
decision_rules <- function(rules) {
  Filter(Negate(is.null), rules[c("step", "candidates", presence_rules)])
}

# The factor that makes the goal a maximum.
goal_sign <- function(goal, fit, call) {
  lowest <- check_choice(goal, c("highest", "lowest"), call = call) == "lowest"
  if (lowest && !is.null(fit_population(fit))) {
    abort("People who differ take their favourite, so {.arg goal} must be \"highest\".", call)
  }
  if (lowest) -1 else 1
}

# The names of the arguments in which a decision differs from the default one.
decision_arguments <- function(decision) {
  c(
    names(Filter(length, decision[c("region", "at", "subject_to", "rules")])),
    if (decision$products > 1) "products", if (decision$goal != "highest") "goal",
    if (!is.null(decision$minimise)) c("minimise", "margin"),
    if (isTRUE(decision$minimise$chance != usual_chance)) "chance"
  )
}

# The decision as the searches of R/decide-search.R take it.
apply_decision <- function(decision, fit, call) {
  fit <- quietly_read(for_person(fit, decision$person, "at", call))
  domain <- decision_domain(fit$model, decision, call)
  check_reaches(decision$targets, domain$region %||% fit$model$region, call)
  sign <- if (is.null(decision$targets)) goal_sign(decision$goal, fit, call) else 1
  applied <- new_decision(fit_surface(fit), sign, decision$products, domain, decision$targets)
  check_cost_reaches(decision$minimise$cost, searched_domain(applied)$region, call)
  c(applied, list(fit = fit, minimise = decision$minimise))
}
