# The recipes that were really made, from the amounts in the lab's sheet.

# The recipe of each batch of a plan, in a column each.
planned_recipes <- function(plan) {
  rows <- match(plan$preparation$mixture, plan$sheet$mixture)
  t(data.matrix(take_rows(plan$sheet[region_columns(plan$region)], rows)))
}

# Amounts that are blank, or as planned, are those of the design before it was rounded.
made_recipes <- function(table, batch, plan, model, call) {
  region <- plan$region
  planned <- made <- planned_recipes(plan)
  portions <- plan$serving * (1 + plan$spare) * plan$preparation$servings / region_total(region)
  for (name in region_columns(region)) {
    stated <- as.double(plan$preparation[[name]])
    actual <- actual_amounts(table, name, stated[as.integer(batch)], region, call)
    actual <- one_for_each_batch(actual, batch, table, paste0(name, lab_ends[["actual"]]), call)
    moved <- which(actual != stated)
    made[name, moved] <- (actual / if (name %in% region$ingredients) portions else 1)[moved]
  }
  totals <- colSums(made[region$ingredients, , drop = FALSE]) / region_total(region)
  refuse_row(table, totals[as.integer(batch)] == 0, "has no ingredient at all.", call, "file")
  moved <- which(colSums(made != planned) > 0)
  made[region$ingredients, moved] <- sweep(
    made[region$ingredients, moved, drop = FALSE], 2, totals[moved], "/"
  )
  warn_if_far_from_plan(made, planned, region)
  usable <- made
  usable[, moved] <- with_ties_kept(made[, moved, drop = FALSE], region, call)
  # The current product is known by its recipe, and its batches' errors are allowed for.
  usable[, is_current(planned, model)] <- planned[, is_current(planned, model)]
  warn_if_not_followed(usable, made, region)
  usable
}

# What each row says was used, as a number or the number of a level. `stated` has what was planned.
actual_amounts <- function(table, name, stated, region, call) {
  columns <- paste0(name, lab_ends)
  levels <- region$process[[name]]
  read <- function(column) {
    if (is.character(levels)) {
      lab_levels(table, column, levels, call)
    } else {
      lab_numbers(table, column, call)
    }
  }
  if (columns[[1]] %in% names(table)) {
    if (!columns[[2]] %in% names(table)) {
      abort("{.arg file} has {.val {columns[[1]]}}, but no column {.val {columns[[2]]}}.", call)
    }
    off <- abs(read(columns[[1]]) - stated) > 0.005 * (abs(stated) + 1)
    problem <- "has another `%s` than the plan. Put what was really used in `%s`."
    refuse_row(table, off %in% TRUE, sprintf(problem, columns[[1]], columns[[2]]), call, "file")
  }
  actual <- read(columns[[2]])
  is_negative <- name %in% region$ingredients & actual < 0
  refuse_row(table, is_negative %in% TRUE, "has a negative amount.", call, "file")
  actual
}

# Which amounts and settings of two sets of recipes differ by over this `share` of their range.
recipes_differ <- function(a, b, share, region) {
  widths <- column_widths(region)
  fixed <- which(is_fixed(region))
  widths[fixed] <- pmax(region$lower[fixed], trace_share * region_total(region))
  abs(a - b) > share * widths & rownames(a) %in% numeric_names(region)
}

format_amounts <- function(recipe) {
  enumerate(paste(names(recipe), format_number(recipe)))
}

warn_if_far_from_plan <- function(made, planned, region) {
  is_far <- recipes_differ(made, planned, 0.15, region)
  for (k in which(colSums(is_far) > 0)) {
    warn(c(
      "The recipe of mixture {k} works out at {format_amounts(made[, k][is_far[, k]])}, far from the
       planned {format_amounts(planned[, k][is_far[, k]])}.",
      i = "Check for a typing error. The amounts are for the whole batch, as on the weighing sheet."
    ))
  }
}

warn_if_not_followed <- function(usable, made, region) {
  is_far <- recipes_differ(usable, made, 0.05, region)
  for (k in which(colSums(is_far) > 0)) {
    warn(
      "Mixture {k} is analysed with {format_amounts(usable[, k][is_far[, k]])}, although it was made
       otherwise. The model cannot vary the current product, a fixed ingredient or a fixed ratio."
    )
  }
}

# The nearest `points` that have the region's fixed amounts and meet its equalities.
with_ties_kept <- function(points, region, call) {
  free <- which(!is_fixed(region))
  shares <- sweep(points[free, , drop = FALSE], 2, colSums(points[free, , drop = FALSE]), "/")
  points[seq_along(region$lower), ] <- region$lower
  points[free, ] <- varying_total(region) * replace(shares, is.na(shares), 1 / length(free))
  if (is.null(region$equalities) || length(points) == 0) {
    return(points)
  }
  wide <- served_region(region, points, call)
  exact_points(run_engine("project", list(region = region_args(wide), at = points), call), wide)
}

# The region with its bounds widened to hold the `points`, and without its other inequalities.
served_region <- function(region, points, call) {
  free <- which(!is_fixed(region))
  region$lower[free] <- pmin(region$lower[free], apply(points[free, , drop = FALSE], 1, min))
  region$upper[free] <- pmax(region$upper[free], apply(points[free, , drop = FALSE], 1, max))
  for (name in names(Filter(is.numeric, region$process))) {
    region$process[[name]] <- range(region$process[[name]], points[name, ])
  }
  region[c("constraints", "earlier", "served")] <- list(NULL)
  with_reach(region, call)
}
