# A round's sheet for the lab: what was really weighed, whether each batch passed, and what was
# measured on it.

lab_sheet <- function(plan, responses) {
  amounts <- plan$preparation[region_columns(plan$region)]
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
  amounts <- as.vector(outer(region_columns(plan$region), lab_ends, paste0))
  table <- read_table_file(path, list(c("mixture", pass)), NULL, call)
  names(table) <- without_units(names(table), c(amounts, responses))
  found <- find_columns(table, c("mixture", pass, amounts, responses), "file", call)
  names(table)[found[!is.na(found)]] <- names(found)[!is.na(found)]
  table <- without_plan_marks(table, plan, call)
  numeric <- c(outer(numeric_names(plan$region), lab_ends, paste0), responses)
  numeric <- intersect(numeric, names(table))
  table <- use_decimal_points(table, match(numeric, names(table)), call)
  batch <- lab_batches(table, plan, call)
  readings <- other_columns(
    table, seq_len(nrow(table)), c("mixture", pass, amounts),
    thousands_marks(table)
  )
  for (name in intersect(responses, names(table))) {
    readings[[name]] <- lab_values(table, name, call)
  }
  list(
    recipes = made_recipes(table, batch, plan, model, call),
    passed = as.logical(
      one_for_each_batch(lab_passes(table, pass, call), batch, table, pass, call)
    ),
    readings = list2DF(c(list(mixture = as.integer(batch)), readings))
  )
}

# A batch may have several rows, for repeated readings.
lab_batches <- function(table, plan, call) {
  batch <- factor(parse_numbers(table$mixture), plan$preparation$mixture)
  refuse_row(table, is.na(batch), "has no `mixture` of this round.", call, "file")
  absent <- setdiff(levels(batch), batch)
  if (length(absent) > 0) {
    warn(
      "There is no row for {cli::qty(length(absent))}mixture{?s} {absent}. If the file was cut
       short, put it back from a copy."
    )
  }
  batch
}
