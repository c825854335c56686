# A round's sheet for the lab: what was really weighed, whether each batch passed, and what was
# measured on it.

# The recipe of each batch of a plan, in a column each.
planned_recipes <- function(plan) {
  rows <- match(plan$preparation$mixture, plan$sheet$mixture)
  t(data.matrix(take_rows(plan$sheet[region_columns(plan$region)], rows)))
}

lab_sheet <- function(plan, responses) {
  amounts <- plan$preparation[numeric_names(plan$region)]
  sheet <- data.frame(plan = plan$fingerprint, mixture = plan$preparation$mixture)
  sheet[c(pass_name(plan$region), responses)] <- NA
  for (name in names(amounts)) {
    sheet[paste0(name, lab_ends)] <- list(amounts[[name]], NA)
  }
  sheet
}

# Returns the `recipes` as they were made, in a column each, and for each whether it `passed`.
# `readings` has the `mixture` and the other columns of each row of the file.
read_lab_sheet <- function(path, plan, model, responses, call) {
  pass <- pass_name(plan$region)
  amounts <- as.vector(outer(numeric_names(plan$region), lab_ends, paste0))
  table <- read_table_file(path, list(c("mixture", pass)), NULL, call)
  names(table) <- without_units(names(table), c(amounts, responses))
  found <- find_columns(table, c("mixture", pass, amounts, responses), "file", call)
  names(table)[found[!is.na(found)]] <- names(found)[!is.na(found)]
  table <- without_plan_marks(table, plan, call)
  numeric <- intersect(c(amounts, responses), names(table))
  table <- use_decimal_points(table, match(numeric, names(table)), call)
  batch <- lab_batches(table, plan, call)
  readings <- other_columns(
    table, seq_len(nrow(table)), c("mixture", pass, amounts),
    if (has_decimal_commas(table)) "[.,]" else ","
  )
  for (name in intersect(responses, names(table))) {
    readings[[name]] <- lab_values(table, name, call)
  }
  list(
    recipes = made_recipes(table, batch, plan, model, call),
    passed = as.logical(one_for_each_batch(lab_passes(table, pass, call), batch, table, pass, call)),
    readings = list2DF(c(list(mixture = as.integer(batch)), readings))
  )
}

# A batch may have several rows, for repeated readings.
lab_batches <- function(table, plan, call) {
  batch <- factor(parse_numbers(table$mixture), plan$preparation$mixture)
  refuse_row(table, is.na(batch), "has no {.field mixture} of this round.", call, "file")
  absent <- setdiff(levels(batch), batch)
  if (length(absent) > 0) {
    warn(
      "There is no row for {cli::qty(length(absent))}mixture{?s} {absent}. If the file was cut
       short, put it back from a copy."
    )
  }
  batch
}

is_blank_cell <- function(cells) {
  tolower(trim(cells)) %in% c("", "na", "n/a", "-")
}

lab_numbers <- function(table, name, call) {
  rows <- which(!is_blank_cell(table[[name]]))
  column <- stats::setNames(match(name, names(table)), name)
  values <- if (length(rows) > 0) {
    numeric_columns(keep_rows(table, rows), column, "file", call, blank_cure)
  }
  replace(rep(NA_real_, nrow(table)), rows, c(numeric(), values))
}

# A cross could mean either.
pass_words <- function() c(setdiff(yes_words, c("x", "\u00d7")), "pass", "passed", "ok")
fail_words <- function() c(setdiff(no_words, ""), "fail", "failed")

lab_passes <- function(table, name, call) {
  text <- sub("^([01])[.,]0+$", "\\1", tolower(trim(table[[name]])))
  is_unknown <- !text %in% c(pass_words(), fail_words()) & !is_blank_cell(text)
  problem <- paste0("must have yes, no or nothing in {.val ", as_literal(name), "}.")
  refuse_row(table, is_unknown, problem, call, "file")
  replace(text %in% pass_words(), is_blank_cell(text), NA)
}

# A response of words such as yes and no is a pass or a fail too.
lab_values <- function(table, name, call) {
  text <- tolower(trim(table[[name]]))[!is_blank_cell(table[[name]])]
  is_worded <- length(text) > 0 && all(text %in% setdiff(c(pass_words(), fail_words()), 0:1))
  (if (is_worded) lab_passes else lab_numbers)(table, name, call)
}

# The one value that the rows of each batch give; NA if they give none.
one_for_each_batch <- function(values, batch, table, name, call) {
  given <- which(!is.na(values))
  first <- values[given][match(levels(batch), batch[given])]
  problem <- paste0("has another {.val ", as_literal(name), "} than an earlier row of its mixture.")
  refuse_row(table, (values != first[as.integer(batch)]) %in% TRUE, problem, call, "file")
  first
}

# Amounts that are blank, or as planned, are those of the design before it was rounded.
made_recipes <- function(table, batch, plan, model, call) {
  region <- plan$region
  planned <- made <- planned_recipes(plan)
  portions <- plan$serving * (1 + plan$spare) * plan$preparation$servings / region_total(region)
  for (name in numeric_names(region)) {
    stated <- plan$preparation[[name]]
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

# `stated` has the planned amount for each row.
actual_amounts <- function(table, name, stated, region, call) {
  columns <- paste0(name, lab_ends)
  if (columns[[1]] %in% names(table)) {
    if (!columns[[2]] %in% names(table)) {
      abort("{.arg file} has {.val {columns[[1]]}}, but no column {.val {columns[[2]]}}.", call)
    }
    off <- abs(lab_numbers(table, columns[[1]], call) - stated) > 0.005 * (abs(stated) + 1)
    problem <- "has another {.val %s} than the plan. Put what was really used in {.val %s}."
    problem <- sprintf(problem, as_literal(columns[[1]]), as_literal(columns[[2]]))
    refuse_row(table, off %in% TRUE, problem, call, "file")
  }
  actual <- lab_numbers(table, columns[[2]], call)
  is_negative <- name %in% region$ingredients & actual < 0
  refuse_row(table, is_negative %in% TRUE, "has a negative amount.", call, "file")
  actual
}

# The largest difference between two recipes of each batch, as a share of that column's range.
recipe_gaps <- function(a, b, region) {
  widths <- column_widths(region)
  fixed <- which(is_fixed(region))
  widths[fixed] <- pmax(region$lower[fixed], trace_share * region_total(region))
  apply(abs(a - b) / widths, 2, max)
}

warn_if_far_from_plan <- function(made, planned, region) {
  for (k in which(recipe_gaps(made, planned, region) > 0.15)) {
    warn(c(
      "Mixture {k} was made with {format_point(made[, k], region)}, which is far from the planned
       {format_point(planned[, k], region)}.",
      i = "Check for a typing error. The amounts are for the whole batch, as on the weighing sheet."
    ))
  }
}

warn_if_not_followed <- function(usable, made, region) {
  for (k in which(recipe_gaps(usable, made, region) > 0.05)) {
    warn(
      "Mixture {k} is analysed as {format_point(usable[, k], region)}, although it was weighed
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
