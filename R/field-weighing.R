# What the kitchen weighs for each mixture of a tasting plan, and in which unit.

check_unit <- function(unit, call) {
  if (!is.null(unit) && (length(unit) != 1 || !is_wording(unit) || nchar(unit) > 20)) {
    abort_must(unit, "the name of a unit in up to 20 characters, such as \"g\"", "unit", call)
  }
  if (!is.null(unit)) enc2utf8(trim(as.vector(unit)))
}

# `per_cup` is the amount to make for each serving, including the spare.
weighing_table <- function(sheet, codes, region, per_cup) {
  mixtures <- unique(codes$mixture)
  table <- take_rows(sheet[c("mixture", region_columns(region))], match(mixtures, sheet$mixture))
  servings <- as.vector(rowsum(codes$servings, codes$mixture))
  portions <- per_cup * servings / region_total(region)
  widths <- point_widths(t(data.matrix(table[-1])), region)
  for (name in region$ingredients) {
    is_present <- table[[name]] > float_noise * region_total(region)
    amounts <- table[[name]] * portions * is_present
    # The column's digits show 0.1% of its range. An amount gets more if it needs them for 0.5%.
    unit <- pmin(0.002 * widths[[name]] * min(portions), ifelse(is_present, 0.009 * amounts, Inf))
    table[[name]] <- round(amounts, pmax(0, ceiling(-log10(unit))))
  }
  for (name in intersect(numeric_names(region), names(region$process))) {
    if (is.null(allowed_values(region$process[[name]]))) {
      table[[name]] <- round(table[[name]], ceiling(-log10(0.002 * diff(region$process[[name]]))))
    }
  }
  labels <- unname(vapply(split(codes$code, codes$mixture), paste, "", collapse = " "))
  cbind(with_column(table, "codes", labels, region, after = 1), servings = servings)
}

# The table of `preparation` as text. It is worked out from the sheet, because the one in a stored
# plan may have lost its traces to rounding.
amounts_to_weigh <- function(plan) {
  table <- weighing_table(plan$sheet, plan$codes, plan$region, plan$serving * (1 + plan$spare))
  as_text <- function(x) vapply(x, format, "", digits = 10, scientific = FALSE)
  columns <- numeric_names(plan$region)
  table[columns] <- lapply(table[columns], as_text)
  table
}

# Whether the recipes are proportions and no serving was given, so that nothing says how much a cup
# holds. A plan that does not record this has a serving of 1.
lacks_serving <- function(plan) {
  region_total(plan$region) == 1 && !(plan$has_serving %||% (plan$serving != 1))
}

no_serving_note <- paste(
  "The recipes are proportions and the plan has no serving, so the amounts are in cupfuls.",
  "Multiply them by what one cup holds, or give tasting_plan() a serving."
)

# The unit of the amounts to weigh; NULL if it is not known.
weighing_unit <- function(plan) {
  if (lacks_serving(plan)) "cupfuls" else plan[["unit"]]
}

format_serving <- function(plan) {
  paste(c(format(plan$serving, digits = 6, scientific = FALSE), plan[["unit"]]), collapse = " ")
}

print_preparation <- function(plan) {
  table <- utils::head(amounts_to_weigh(plan), 20)
  settings <- names(plan$region$process)
  unit <- weighing_unit(plan)
  print_paragraph(
    "To weigh for ", count_of(nrow(plan$preparation), "mixture"),
    if (!is.null(unit)) paste(", in", unit), ", with ", 100 * plan$spare, "% to spare:"
  )
  print(table[!names(table) %in% settings], row.names = FALSE)
  if (length(settings) > 0) {
    print_paragraph("Process settings:")
    print(table[c("mixture", settings)], row.names = FALSE)
  }
  print_hidden_rows(nrow(plan$preparation) - 20, "$preparation")
  if (lacks_serving(plan)) {
    print_paragraph(no_serving_note)
  }
}
