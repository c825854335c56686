# Refusing rules that no design can obey, with the least that would work.

check_rules_possible <- function(rules, plan, call) {
  if (!is.null(rules$fixed_alternative) && plan$n_alts < 2) {
    abort(
      "{.arg fixed_alternative} is for choice sets of two or more. Use {.arg fixed_sets}.",
      call
    )
  }
  if (NCOL(rules$fixed_alternative) > 1) {
    abort(
      "{.arg fixed_alternative} must be one mixture, not {ncol(rules$fixed_alternative)}.",
      call
    )
  }
  fixed <- fixed_summary(rules, plan, call)
  new_sets <- ceiling(fixed$lacking / fixed$rank_of_new_set)
  response <- plan_response(plan)
  why <- paste0(
    "It counts ", count_of(fixed$n_sets, paste("fixed", response$unit)), ", and needs new ones",
    if (fixed$lacking > 0) paste(" that identify", count_of(fixed$lacking, "coefficient")), "."
  )
  check_at_least(plan$n_sets, fixed$n_sets + max(1, new_sets), response$size_arg, why, call)
  new_kinds <- max(new_sets, !is.null(rules$fixed_alternative))
  check_at_least(
    rules$max_distinct_sets, fixed$n_distinct_sets + new_kinds,
    "max_distinct_sets", "It counts any fixed sets, and must identify all the coefficients.",
    call
  )
  check_at_least(
    rules$max_mixtures, max(fixed$n_mixtures + fixed$mixtures_lacking, plan$n_alts), "max_mixtures",
    "It counts any fixed mixtures, and must fill a set and identify all the coefficients.",
    call
  )
  if (!is.null(rules$units) || !is.null(rules$candidates)) {
    check_menu(rules, plan, call)
  }
}

check_at_least <- function(value, least, arg, why, call) {
  if (!is.null(value) && value < least) {
    abort(c("{.arg {arg}} must be at least {least}, not {value}.", i = "{why}"), call)
  }
}

# What the fixed sets and the fixed alternative hold, and what they leave for new sets to identify.
fixed_summary <- function(rules, plan, call) {
  size <- length(region_columns(plan_model(plan)$region))
  points <- matrix(c(numeric(), rules$fixed_sets, rules$fixed_alternative), size)
  sets <- matrix(c(numeric(), rules$fixed_sets), size * plan$n_alts)
  relative <- plan$n_alts - plan_rank(plan)
  lacking <- function(mixtures, n_alts) {
    max(vapply(plan$goals, function(goal) {
      args <- list(design = list(
        problem = problem_args(goal$model, plan$response, NULL),
        sets = list(mixtures = mixtures, n_alts = n_alts)
      ))
      rank <- if (ncol(mixtures) > 0 && n_alts > relative) run_engine("rank", args, call) else 0
      n_terms(goal$model, plan$response) - rank
    }, 1))
  }
  # Mixtures identify most when all are compared in one set. The first only starts the comparison.
  together <- lacking(points, if (relative == 1) ncol(points) else 1)
  list(
    n_sets = ncol(sets), n_distinct_sets = nrow(unique(t(sets))),
    n_mixtures = nrow(unique(t(points))), lacking = lacking(sets, plan$n_alts),
    rank_of_new_set = plan$n_alts - max(relative, !is.null(rules$fixed_alternative)),
    mixtures_lacking = together + relative * (ncol(points) == 0)
  )
}

check_menu <- function(rules, plan, call) {
  if (menu_suffices(rules, plan, call)) {
    return(invisible())
  }
  if (is.null(rules$units)) {
    abort(c(
      "The {ncol(rules$candidates)} different {.arg candidates} cannot fill a set and identify the
       model.",
      i = "It takes at least {max(most_terms(plan) + plan$n_alts - plan_rank(plan), plan$n_alts)},
           spread over the region so that they vary in every term."
    ), call)
  }
  finer <- Filter(function(units) units > rules$units, as.vector(outer(c(2, 4, 5, 10), 10^(0:4))))
  works <- Find(function(units) menu_suffices(replace(rules, "units", units), plan, call), finer)
  abort(c(
    "A {.arg step} of {format_number(1 / rules$units)} leaves too few mixtures in the region to
     fill a set and identify the model.",
    i = if (!is.null(works)) "A step of {1 / works} would work."
  ), call)
}

menu_suffices <- function(rules, plan, call) {
  all(vapply(plan$goals, function(goal) {
    args <- list(problem = problem_args(goal$model, plan$response, NULL), rules = rules)
    capacity <- run_engine("capacity", args, call)
    varied <- !is.null(rules$units) && length(goal$model$region$process) > 0
    enough <- if (varied) 1 else plan$n_alts - !is.null(rules$fixed_alternative)
    capacity$n_points >= enough && capacity$rank == n_terms(goal$model, plan$response)
  }, NA))
}
