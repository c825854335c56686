# The columns of blocks, raters and whole plots, whose levels shift a measured response.

usual_effects <- c("block", "respondent", "rater")

# The effects whose levels are new in each round, whatever their labels.
nested_effects <- function(effects, used, same_respondents) {
  effects <- setdiff(if (is.character(effects)) effects else usual_effects, c(used, NA))
  if (same_respondents) effects[is_named_like(effects, time_words)] else effects
}

# The columns that tell people apart, or may: any but those of days and batches.
people_columns <- function(effects, random, used) {
  effects <- setdiff(if (is.character(effects)) effects else usual_effects, c(used, NA))
  union(effects[!is_named_like(effects, c(time_words, "round"))], random)
}

# The level of each run, from one, in each of the columns that `arg` names.
read_factors <- function(table, names, arg, call) {
  lapply(stats::setNames(nm = names), function(name) {
    as.integer(read_labels(named_column(table, name, arg, call), table, "data", call))
  })
}

check_random <- function(random, effects, call) {
  if (rlang::is_bool(random)) {
    return(isTRUE(random))
  }
  random <- check_labels(random, "random", call)
  both <- intersect(random, if (is.character(effects)) effects)
  if (length(both) > 0) {
    abort("{.val {both}} cannot be in both {.arg random} and {.arg effects}.", call)
  }
  random
}

random_columns <- function(arguments) {
  if (is.character(arguments$random)) arguments$random else character()
}

# The level of each run in each random factor. A setting that is hard to change may name the whole
# plots.
random_factors <- function(table, random, call) {
  factors <- read_factors(table, random, "random", call)
  sizes <- vapply(factors, max, 1)
  for (name in random[sizes == 1 | sizes == nrow(table)]) {
    fault <- if (sizes[[name]] == 1) "one level" else "a level for every run"
    abort(c(
      paste0("{.val {name}} in {.arg random} has ", fault, ", so it has no variance to estimate."),
      i = "It needs several levels, and several runs in some of them."
    ), call)
  }
  twin <- anyDuplicated(lapply(factors, function(x) match(x, x)))
  if (twin > 0) {
    abort("{.val {random[[twin]]}} groups the runs as another column of {.arg random} does.", call)
  }
  factors
}

# Whether the table is from a tasting plan in which each person rates one cup. Their generosity is
# then part of the error.
is_monadic <- function(table) {
  people <- optional_cells(table, "respondent")
  !is.null(people) && !anyDuplicated(people) && !is.null(optional_cells(table, "mixture"))
}

# The columns of fixed effects. Any column of `rounds` is always among them.
effect_columns <- function(table, effects, used, rounds, call) {
  usual <- setdiff(usual_effects, c(used, if (is_monadic(table)) "respondent"))
  effects <- effects %||% usual[!is.na(find_columns(table, usual, "data", call))]
  effects <- if (!identical(effects, character())) check_labels(effects, "effects", call)
  union(as.character(effects), intersect(rounds, names(table)))
}

# Their factors, from the one with the most levels to the one with the fewest. A factor is dropped
# if an earlier one is nested in it.
read_effects <- function(table, effects, call) {
  factors <- read_factors(table, effects, "effects", call)
  factors <- factors[order(-vapply(factors, max, 1))]
  adds <- vapply(seq_along(factors), function(k) {
    within <- function(finer) all(factors[[k]] == factors[[k]][match(finer, finer)])
    max(factors[[k]]) > 1 && !any(vapply(factors[seq_len(k - 1)], within, NA))
  }, NA)
  if (sum(vapply(factors[adds][-1], max, 1)) > max_parameters) {
    abort(
      "Apart from the column with the most levels, {.arg effects} can have {max_parameters} levels
       in all.",
      call
    )
  }
  with_linked_groups(factors[adds])
}

# Two factors are confounded if the runs fall into groups that share no level of either, as the
# people and the blocks of different rounds do. The later factor's effects then sum to zero within
# each group. Its attribute `references` has the first level of each level's group.
with_linked_groups <- function(factors) {
  for (later in seq_along(factors)[-1]) {
    x <- factors[[later]]
    firsts <- lapply(factors[seq_len(later - 1)], first_linked, x = x)
    finest <- firsts[[which.max(lengths(lapply(firsts, unique)))]]
    attr(factors[[later]], "references") <- if (max(finest) > 1) finest[match(seq_len(max(x)), x)]
  }
  factors
}

level_references <- function(factor) {
  attr(factor, "references") %||% rep(max(factor), max(factor))
}

count_contrasts <- function(factors) {
  vapply(factors, function(x) max(x) - length(unique(level_references(x))), 1)
}

# For each run, the first level of `x` that a chain of shared levels of the two factors leads to.
first_linked <- function(x, other) {
  least <- function(values, groups) sort(values)[match(groups, groups[order(values)])]
  first <- x
  repeat {
    lower <- least(least(first, other), x)
    lower <- lower[match(lower, x)]
    if (identical(lower, first)) {
      return(first)
    }
    first <- lower
  }
}

# The columns that are named like one of the `words` and whose levels repeat, unless the effects in
# use already account for them.
unused_factors <- function(data, runs, used, words) {
  unused <- is_named_like(names(data), words) &
    !loose_name(names(data)) %in% loose_name(c(used, names(runs$factors)))
  adds <- function(x) {
    within <- function(finer) identical(x, x[match(finer, finer)])
    is.atomic(x) && length(unique(x)) > 1 && anyDuplicated(x) > 0 &&
      !any(vapply(runs$factors, within, NA))
  }
  found <- Filter(adds, keep_rows(data[unused], runs$rows))
  lapply(found, function(x) match(x, unique(x)))
}

# `batches` has those that the fit gave errors.
warn_if_effects_unused <- function(data, runs, used, model, batches) {
  factors <- unused_factors(data, runs, used, c(people_words, time_words))
  factors <- Filter(function(x) !same_levels(x, batches), factors)
  if (length(factors) == 0) {
    return(invisible())
  }
  found <- names(factors)
  is_batch <- is_named_like(found, "batch(es)?")
  in_use <- as.character(names(runs$factors))
  runs$factors <- c(runs$factors, factors)
  absorbs <- takes_too_much(absorbed_shares(runs$points, runs$factors, model))
  warn(c(
    "{.arg data} has the column{?s} {.val {found}}, which the fit does not use. If the response
     differs between {?its/their} levels, the standard errors are wrong.",
    if (absorbs) {
      absorption_cure(absorbing_factors(runs, model), runs, model)
    } else {
      c(i = paste0("Give each level an effect with ", as_code("effects", c(in_use, found)), "."))
    },
    i = if (any(is_batch)) {
      paste0("If they are batches, give ", as_code("batch", found[is_batch][[1]]), ".")
    },
    i = paste0("To keep the fit as it is, say ", as_code("effects", in_use), ".")
  ))
}

# A fit's own table keeps its column of rounds through subset() or a file, but not the attribute
# that marks it.
warn_if_rounds_unused <- function(data, runs, used) {
  used <- c(used, runs$rounds)
  found <- names(unused_factors(data, runs, used, "round([.][0-9]+)?"))
  if (length(found) > 0) {
    warn(c(
      "{.arg data} has the column{?s} {.val {found}}, but {?its/their} rounds have no effects in
       this fit. If they differ in level, the fit and its best blend are wrong.",
      i = "Give a list with a table for each round, as {.code split(data, data${max(found)})}
           makes. If the same people came again, add {.code same_respondents = TRUE}.",
      i = "To keep the fit as it is, rename that column."
    ))
  }
}
