# Converts a region to RegionArgs in the Rust binding. The engine works in proportions that sum to
# one, and has no coordinate for a fixed ingredient.

# `labels` name the bounds and constraints in the engine's failures.
region_args <- function(region) {
  fixed <- is_fixed(region)
  total <- region_total(region)
  rows <- function(constraints) {
    if (!is.null(constraints)) {
      weights <- constraints$coefficients
      limit <- constraints$limit - weights[, fixed, drop = FALSE] %*% region$lower[fixed]
      t(cbind(weights[, !fixed, drop = FALSE], limit / total))
    }
  }
  cuts <- region_cuts(region)
  lower <- paste(region$ingredients, ">=", format_number(region$lower, 7))[!fixed]
  structure(labels = list(inequalities = c(lower, cuts$label, region$equalities$label)), list(
    lower = region$lower[!fixed] / total, inequalities = rows(cuts),
    equalities = rows(region$equalities),
    process = if (length(region$process) > 0) unname(lapply(region$process, process_args)),
    fixed = rbind(which(fixed) - 1, region$lower[fixed] / total), total = total,
    floors = if (!is.null(region$floors)) region$floors[!fixed] / total,
    limit = if (!is.null(region$limit)) lapply(region$limit, function(family) {
      c(family$most, match(family$among, region$ingredients[!fixed]) - 1)
    })
  ))
}

process_args <- function(x) {
  span <- if (is.numeric(x)) as.vector(x) else length(x)
  list(span = span, levels = attr(x, "values"), steps = attr(x, "steps"))
}

sample_mixtures <- function(region, n, seed, call) {
  check_memory(6 * n * length(region_columns(region)), "n", call)
  run_engine("sample", list(region = region_args(region), n = n, seed = seed), call)
}

# The centroid of the region. It is exact for a simplex, and otherwise the mean of a sample.
region_centre <- function(region, call) {
  if (!is_cut(region)) {
    return(pseudo_to_proportion(proportions(1 * !is_fixed(region)), region))
  }
  rowMeans(matrix(sample_mixtures(region, 2e4, 1, call), ncol = 2e4))[seq_along(region$lower)]
}
