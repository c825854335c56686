# What the effects of blocks and raters leave of the differences between blends.

# The `values` (columns) less the effects of some `factors`, which are fitted in turn to the rows
# that are `known`. A factor's `ridge` is the error variance over the variance of its effects.
without_effects <- function(values, factors, known = 1, ridges = numeric(length(factors))) {
  values <- cbind(values)
  known <- rep_len(known, nrow(values))
  effects <- lapply(factors, function(factor) 0)
  for (pass in seq_len(if (length(factors) > 1) 50 else 1)) {
    before <- values
    for (k in seq_along(factors)) {
      totals <- rowsum(values * known, factors[[k]]) - ridges[[k]] * effects[[k]]
      step <- totals / pmax(rowsum(known, factors[[k]])[, 1] + ridges[[k]], 1)
      effects[[k]] <- effects[[k]] + step
      values <- values - step[factors[[k]], , drop = FALSE]
    }
    if (sum((values - before)^2) <= 1e-14 * sum(before^2)) {
      break
    }
  }
  unname(values)
}

# For each ingredient and setting that varies in the `points`, the share of its variance that the
# effects of the `factors` take up. The attribute `curvature` has that share for the squared
# distance from the centre, if the model can bend.
absorbed_shares <- function(points, factors, model) {
  if (length(factors) == 0) {
    return(numeric())
  }
  region <- model$region
  varies <- apply(points, 2, function(x) diff(range(x))) > solver_noise * column_widths(region)
  names <- intersect(used_columns(model), region_columns(region)[varies])
  if (length(names) == 0) {
    return(numeric())
  }
  columns <- lapply(names, function(name) {
    x <- points[, name]
    scale(if (is.character(region$process[[name]])) outer(x, unique(x), `==`) else x)
  })
  values <- do.call(cbind, columns)
  dome <- rowSums(values^2)
  bends <- n_terms(model, "measured") > ncol(values) && stats::sd(dome) > 0.01 * mean(dome)
  taken <- 1 - colSums(without_effects(cbind(values, if (bends) scale(dome)), factors)^2) /
    (nrow(points) - 1)
  variables <- factor(rep(names, vapply(columns, ncol, 1)), names)
  shares <- c(tapply(taken[seq_along(variables)], variables, mean))
  structure(shares, curvature = if (bends) taken[[length(taken)]])
}

# Effects take `all` or `most` of the differences between blends beyond these mean shares, and
# `one` variable beyond that share of it. Blocks of two random blends take a half.
absorbing <- c(all = 0.999, most = 2 / 3, one = 0.95)

takes_too_much <- function(shares) {
  largest <- max(shares, attr(shares, "curvature"), 0)
  length(shares) > 0 && (mean(shares) > absorbing[["most"]] || largest > absorbing[["one"]])
}

# Refuses effects that leave nothing to estimate, and returns their absorbed_shares().
check_effects_leave_enough <- function(runs, model, call) {
  shares <- absorbed_shares(runs$points, runs$factors, model)
  if (length(shares) > 0 && mean(shares) > absorbing[["all"]]) {
    names <- absorbing_factors(runs, model)
    abort(c(
      "The {.arg effects} of {.val {names}} take up every difference between the blends, so nothing
       is left to estimate.",
      x = "The blends are confounded with the {.arg effects}. Each level needs several blends.",
      absorption_cure(names, runs, model)
    ), call)
  }
  shares
}

warn_if_effects_take_most <- function(shares, runs, model) {
  if (!takes_too_much(shares)) {
    return(invisible())
  }
  names <- absorbing_factors(runs, model)
  lost <- names(which(shares > absorbing[["one"]]))
  warn(c(
    if (mean(shares) > absorbing[["most"]]) {
      "The {.arg effects} of {.val {names}} take up {round(100 * mean(shares))}% of the differences
       between the blends, so the fit rests on the few that are left."
    } else if (length(lost) == 0) {
      "The {.arg effects} of {.val {names}} take up nearly all the difference between the inner and
       the outer blends, so the fit can say little about the curvature."
    } else {
      "The {.arg effects} of {.val {names}} take up nearly all differences in {.val {lost}}, so the
       fit can say little about that."
    },
    absorption_cure(names, runs, model)
  ))
}

# The names of the factors that take too much alone, or else of all.
absorbing_factors <- function(runs, model) {
  alone <- vapply(runs$factors, function(factor) {
    takes_too_much(absorbed_shares(runs$points, list(factor), model))
  }, NA)
  names(runs$factors)[alone | !any(alone)]
}

# The lines that say what to do with the columns `names`, in place of giving them fixed effects.
absorption_cure <- function(names, runs, model) {
  if (any(names %in% runs$rounds)) {
    return(c(i = "Each table of a list has an effect. If the rounds did not differ in level, give
                  all runs as one table. If they may, repeat some blends in each."))
  }
  people <- if (anyDuplicated(runs$people)) setdiff(runs$person_column, names(runs$random))
  in_use <- as.character(union(people, names(runs$factors)))
  others <- as_code("effects", setdiff(in_use, c(names, runs$rounds)))
  if (all(vapply(runs$factors[names], anyDuplicated, 1) == 0)) {
    return(c(i = paste0("Each level has only one run. Leave them out, with ", others, ".")))
  }
  c(i = paste0(
    "Runs of one level share its error. To fit that, give ", as_code("random", names), " with ",
    others, "."
  ))
}
