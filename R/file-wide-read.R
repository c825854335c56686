# Reading the wide layout of R/file-wide.R, as answers or as their key.

wide_headings <- function(region) {
  c("choice_set", paste0(region_columns(region), "_1"))
}

is_wide <- function(table, region) {
  all(loose_name(wide_headings(region)) %in% loose_name(names(table))) &&
    !all(loose_name(region$ingredients) %in% loose_name(names(table)))
}

# A wide table as the `sheet` of a questionnaire, whose alternatives are the positions, and the
# `rest` of that table.
split_wide <- function(table, model, arg, call) {
  own <- region_columns(model$region)
  columns_of <- function(k) find_columns(table, paste0(own, "_", k), arg, call)
  n <- Position(function(k) all(is.na(columns_of(k))), seq_len(ncol(table))) - 1
  columns <- unlist(lapply(seq_len(n), columns_of))
  if (anyNA(columns)) {
    abort("{.arg {arg}} has no column {.val {names(columns)[is.na(columns)][[1]]}}.", call)
  }
  none <- find_columns(table, paste0("none_", n + 1), arg, call)
  if (is.na(none) == model$no_choice) {
    abort("{.arg {arg}} and the model must both have a none option, or both lack one.", call)
  }
  blends <- do.call(rbind, lapply(seq_len(n), function(k) `names<-`(table[columns_of(k)], own)))
  attr(blends, "file_rows") <- rep(row_number(table, seq_len(nrow(table))), n)
  points <- read_shown(blends, model, arg, call)
  if (model$no_choice) {
    points <- rbind(points, matrix(none_point(model$region), nrow(table), length(own), TRUE))
  }
  labels <- wide_labels(table, arg, call)
  rows <- rep(seq_len(nrow(table)), n + model$no_choice)
  place <- rep(seq_len(n + model$no_choice), each = nrow(table))
  sheet <- cbind(
    take_rows(labels, rows), position = place, alternative = place,
    mixture_table(t(points), model$region)
  )
  sheet$none <- if (model$no_choice) as.integer(place > n)
  list(
    sheet = take_rows(sheet, order(rows)),
    rest = drop_columns(table, stats::na.omit(c(columns, none)))
  )
}

# As split_wide() for answers of some `kind`. Any other table is all `rest`.
shown_options <- function(table, kind, model, call) {
  is_shown <- !is.null(kind) && is_wide(table, model$region)
  if (is_shown) split_wide(table, model, "file", call) else list(rest = table)
}

# Amounts that were rounded to their total can be off by a whole step.
read_shown <- function(blends, model, arg, call) {
  blends <- with_plain_numbers(blends, model$region, call)
  model$region$was_shown <- TRUE
  read_alternatives(with_exact_current(blends, model, arg, call), model, arg, call)
}

# If no blend is the current product, the nearest is taken for it, provided that rounding explains
# it.
with_exact_current <- function(blends, model, arg, call) {
  region <- model$region
  if (is.null(model$current)) {
    return(blends)
  }
  current <- mixture_table(model$current$point, region)
  numeric <- numeric_names(region)
  values <- numeric_columns(blends, find_columns(blends, numeric, arg, call), arg, call)
  mixture <- seq_along(region$ingredients)
  steps <- 0.01 * column_widths(region)[match(numeric, region_columns(region))]
  decimals <- sum(vapply(0:12, function(k) any(finer_than(k, values[, mixture, drop = FALSE])), NA))
  steps[mixture] <- max(10^-decimals, min(0.01 * region_total(region), 10^(2 - decimals)))
  gaps <- apply(abs(t(values) - unlist(current[numeric])) / steps, 2, max)
  for (name in setdiff(names(blends), numeric)) {
    gaps[plain_text(blends[[name]]) != plain_text(current[[name]])] <- Inf
  }
  nearest <- gaps < 1 & gaps == min(gaps)
  if (any(nearest) && min(gaps) > solver_noise) {
    inform(
      "{enumerate(format(values[which.min(gaps), ]))} is read as the current product, rounded."
    )
    blends[numeric] <- as.data.frame(values)
    blends[nearest, numeric] <- current[numeric]
  }
  blends
}

wide_labels <- function(table, arg, call) {
  names <- c("respondent", "block", "trial", "choice_set")
  labels <- Filter(
    length,
    lapply(stats::setNames(nm = names), optional_labels, table = table, arg = arg, call = call)
  )
  labels <- list2DF(lapply(labels, labels_as_given))
  is_repeat <- duplicated(labels[intersect(c("respondent", "choice_set"), names(labels))])
  refuse_row(table, is_repeat, "repeats the respondent and the set of another row.", call, arg)
  labels
}

# A `key` that is a wide file or table, as a questionnaire. Any other is returned as it is.
wide_key <- function(key, model, call) {
  if (rlang::is_string(key)) {
    key <- read_table_file(key, list(wide_headings(model$region)), NULL, call)
  }
  if (!is.data.frame(key) || !is_wide(key, model$region)) {
    return(key)
  }
  new_object("questionnaire", sheet = split_wide(key, model, "key", call)$sheet)
}
