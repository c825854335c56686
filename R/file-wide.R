# The wide layout for survey tools: a row for each respondent and set, with the amounts of the first
# alternative in `car_1`, those of the second in `car_2`, and so on.

wide_table <- function(x, digits, call) {
  parts <- wide_parts(x, call)
  sheet <- parts$sheet
  blends <- sheet[!(sheet[["none"]] %||% logical(nrow(sheet))) %in% 1, ]
  place <- blends$position %||% blends$alternative
  shown <- blends[parts$columns]
  for (name in setdiff(names(Filter(is.double, shown)), parts$ingredients)) {
    shown[[name]] <- shown_settings(shown[[name]])
  }
  amounts <- as.matrix(shown[parts$ingredients])
  shown[parts$ingredients] <- shown_amounts(amounts, shown, cumsum(place == 1), digits, call)
  labels <- intersect(c("respondent", "block", "trial", "choice_set"), names(blends))
  alternatives <- lapply(seq_len(max(place)), function(k) {
    stats::setNames(take_rows(shown, place == k), paste0(parts$columns, "_", k))
  })
  table <- do.call(cbind, c(list(take_rows(blends[labels], place == 1)), alternatives))
  if (nrow(blends) < nrow(sheet)) {
    table[[paste0("none_", max(place) + 1)]] <- 1L
  }
  cbind(table, chosen = NA)
}

# The `sheet` of options, the `columns` that describe one, and the `ingredients` among those.
wide_parts <- function(x, call) {
  if (is_object(x, "design") && design_response(check_design(x, "x", call))$is_choice) {
    region <- x$model$region
    return(list(
      sheet = option_table(x), columns = region_columns(region), ingredients = region$ingredients
    ))
  }
  if (!is_object(x, "questionnaire") || identical(x[["answer"]], "rating")) {
    abort("{.code layout = \"wide\"} is for a choice design or its {.fn questionnaire}.", call)
  }
  if (!is.null(x[["region"]])) {
    return(
      list(sheet = x$sheet, columns = region_columns(x$region), ingredients = x$region$ingredients)
    )
  }
  # A questionnaire does not keep its region. Its ingredients come first, and have a constant sum.
  recipes <- x$preparation[setdiff(names(x$preparation), c("mixture", "servings"))]
  is_constant <- vapply(seq_len(sum(cumprod(vapply(recipes, is.numeric, NA)))), function(k) {
    sums <- rowSums(recipes[seq_len(k)])
    diff(range(sums)) <= 1e-6 * max(abs(sums))
  }, NA)
  n <- max(which(is_constant), 0)
  if (n == 0) {
    abort("The amounts in this questionnaire do not add up to one total.", call)
  }
  list(sheet = x$sheet, columns = names(recipes), ingredients = names(recipes)[seq_len(n)])
}

# To a hundredth of their range. Values from a short list, and the ends of the range, stay as they
# are.
shown_settings <- function(values) {
  width <- diff(range(values))
  is_short <- width == 0 | abs(signif(values, 6) - values) <= 1e-12 * abs(values)
  rounded <- round(values, ceiling(-log10(max(width, 1e-300) / 100)))
  ifelse(is_short, signif(values, 6), pmin(pmax(rounded, min(values)), max(values)))
}

# By default, the fewest digits that show a hundredth of the total and a twentieth of each range,
# and that keep the alternatives of every set apart.
shown_amounts <- function(amounts, shown, sets, digits, call) {
  total <- signif(stats::median(rowSums(amounts)), 10)
  ranges <- apply(amounts, 2, function(x) diff(range(x)))
  finest <- min(total / 100, ranges[ranges > 1e-9 * total] / 20)
  first <- ceiling(-log10(finest) - 1e-9)
  if (!is.null(digits) && !(is_number(digits) && digits %in% -9:12)) {
    abort_must(digits, "a whole number of decimals, up to 12", "digits", call)
  }
  n_different <- function(values) {
    nrow(unique(cbind(sets, values, shown[setdiff(names(shown), colnames(amounts))])))
  }
  for (tried in digits %||% (first + 0:12)) {
    rounded <- by_largest_remainders(amounts, total, tried)
    if (!is.null(rounded) && n_different(rounded) == n_different(signif(amounts, 8))) {
      return(rounded)
    }
  }
  abort(c(
    "With {.code digits = {tried}}, the amounts cannot add up to {total}, stay within their ranges and
     differ within each set.",
    i = "Give more {.arg digits}, or search on that grid with {.code design_rules(step = )}."
  ), call)
}

# The method of largest remainders, within the range that each ingredient has in the design. NULL if
# that cannot reach the total.
by_largest_remainders <- function(amounts, total, digits) {
  units <- round(amounts * 10^digits, 6)
  wanted <- round(total * 10^digits, 6)
  each <- function(limit) matrix(apply(units, 2, limit), nrow(units), ncol(units), byrow = TRUE)
  low <- pmax(floor(units), ceiling(each(min)))
  high <- pmin(ceiling(units), floor(each(max)))
  lacking <- wanted - rowSums(low)
  if (wanted != round(wanted) || any(low > high, lacking < 0, rowSums(high) < wanted)) {
    return(NULL)
  }
  remainders <- ifelse(high > low, units - low, -1)
  ranks <- t(apply(-remainders, 1, rank, ties.method = "first"))
  round((low + (ranks <= lacking)) / 10^digits, max(digits, 0))
}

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
  options <- lapply(seq_len(n), function(k) {
    blends <- `names<-`(keep_rows(table[columns_of(k)], seq_len(nrow(table))), own)
    attr(blends, "file_rows") <- row_number(table, seq_len(nrow(table)))
    read_alternatives(with_plain_numbers(blends, model$region, call), model, arg, call)
  })
  if (model$no_choice) {
    options <- c(options, list(matrix(none_point(model$region), nrow(table), length(own), TRUE)))
  }
  labels <- wide_labels(table, arg, call)
  rows <- rep(seq_len(nrow(table)), length(options))
  place <- rep(seq_along(options), each = nrow(table))
  sheet <- cbind(
    take_rows(labels, rows), position = place, alternative = place,
    mixture_table(t(do.call(rbind, options)), model$region)
  )
  sheet$none <- if (model$no_choice) as.integer(place > n)
  list(
    sheet = take_rows(sheet, order(rows)),
    rest = drop_columns(table, stats::na.omit(c(columns, none)))
  )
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
