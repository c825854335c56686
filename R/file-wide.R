# The wide layout for survey tools: a row for each respondent and set, with the amounts of the first
# alternative in `car_1`, those of the second in `car_2`, and so on.

wide_table <- function(x, digits, call) {
  if (!is.null(digits) && !(is_number(digits) && digits %in% -9:12)) {
    abort_must(digits, "a whole number of decimals, up to 12", "digits", call)
  }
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
# and that keep the alternatives of every set apart. A blend that needs only two more is then not
# rounded.
shown_amounts <- function(amounts, shown, sets, digits, call) {
  total <- signif(stats::median(rowSums(amounts)), 10)
  ranges <- apply(amounts, 2, function(x) diff(range(x)))
  ranges <- ranges[ranges > 1e-9 * total]
  decimals <- function(share) ceiling(-log10(min(total / 100, ranges * share)) - 1e-9)
  is_short <- function(digits) rowSums(abs(amounts - round(amounts, digits)) > 1e-9 * total) == 0
  n_different <- function(values) {
    nrow(unique(cbind(sets, values, shown[setdiff(names(shown), colnames(amounts))])))
  }
  for (tried in digits %||% (decimals(0.05) + 0:12)) {
    rounded <- by_largest_remainders(amounts, total, tried)
    kept <- is.null(digits) & is_short(tried + 2)
    rounded[kept, ] <- round(amounts[kept, ], tried + 2)
    # A reader could not tell coarser rounding from a blend outside the region.
    is_readable <- !anyNA(rounded) && (tried >= decimals(1) || all(is_short(tried)))
    if (is_readable && n_different(rounded) == n_different(signif(amounts, 8))) {
      return(rounded)
    }
  }
  abort(c(
    "With {.code digits = {tried}}, the amounts would be too far from the design, miss the total of
     {total}, or be the same within a set.",
    i = "Give more {.arg digits}, or search on that grid with {.code design_rules(step = )}."
  ), call)
}

# Where it can, this keeps within the range that each ingredient has in the design when it is
# present. It gives NA if the total has more digits.
by_largest_remainders <- function(amounts, total, digits) {
  units <- round(amounts * 10^digits, 6)
  wanted <- round(total * 10^digits, 6)
  each <- function(limit) matrix(apply(units, 2, limit), nrow(units), ncol(units), byrow = TRUE)
  is_least <- floor(units) < each(function(x) min(x[x > 1], Inf)) & units > 1
  is_most <- ceiling(units) > each(max)
  remainders <- ifelse(units %% 1 == 0, -2, units %% 1 + is_least - is_most)
  ranks <- t(apply(-remainders, 1, rank, ties.method = "first"))
  rounded <- (floor(units) + (ranks <= wanted - rowSums(floor(units)))) / 10^digits
  round(rounded, max(digits, 0)) + if (wanted == round(wanted)) 0 else NA
}
