# Reading ratings: with a row for each rating, or a row for each rater.

rating_roles <- c("respondent", "run", "code", "trial", "position", "rating")

# The table that fit_mixture() takes. `key` is a plan, a design or NULL.
read_ratings <- function(table, model, key, wide, further, thousands, call) {
  region <- model$region
  samples <- if (!is.null(key)) rating_key(key, call)
  table <- with_rating_roles(table, region, call)
  if (is.null(samples)) {
    table <- with_plain_numbers(table, region, call)
  } else if (length(wide) > 0 || is.null(table[["rating"]])) {
    table <- ratings_from_raters(table, samples, wide, further, call)
  } else {
    table <- without_extra_headers(table, "rating", NULL)
  }
  table <- keep_rows(table, seq_len(nrow(table)))
  rating <- rating_values(table, key$scale, call)
  if (!is.null(samples)) {
    rows <- rated_samples(table, samples, call)
    others <- table[setdiff(names(table), c("", names(samples)))]
    table <- structure(
      list2DF(c(take_rows(samples, rows), others)), file_rows = attr(table, "file_rows")
    )
  }
  table <- with_further_answers(table, further, call)
  is_kept <- !is.na(rating) | has_further_answers(table, further)
  ratings_table(table, rating, is_kept, model, thousands, call)
}

rating_key <- function(key, call) {
  if (is_object(key, "tasting_plan") && identical(check_plan(key, "key", call)$answer, "rating")) {
    return(key$sheet[-ncol(key$sheet)])
  }
  if (!is_object(key, "design") || design_response(check_design(key, "key", call))$is_choice) {
    abort_must(key, "a design from mixture_design(), or its tasting plan", "key", call)
  }
  as.data.frame(key)
}

# Gives the columns their standard names. A file may say "sample" for run, "rater" for respondent
# and "chosen" for rating.
with_rating_roles <- function(table, region, call) {
  aliases <- c(
    stats::setNames(nm = rating_roles), run = "sample", respondent = "rater", rating = "chosen"
  )
  aliases <- aliases[!aliases %in% region_columns(region) | names(aliases) == "rating"]
  found <- find_columns(table, unname(aliases), "file", call)
  used <- !is.na(found) & !duplicated(ifelse(is.na(found), NA, names(aliases)))
  names(table)[found[used]] <- names(aliases)[used]
  table
}

rating_values <- function(table, scale, call) {
  if (!"rating" %in% names(table)) {
    abort(
      "{.arg file} needs a column {.val rating}, or a {.arg key} if it has one for each sample.",
      call
    )
  }
  values <- scale_values(table, "rating", scale, call)
  if (all(is.na(values))) {
    abort("{.arg file} has no ratings yet.", call, class = "mixchoice_unanswered")
  }
  values
}

# The row of the key for each rating.
rated_samples <- function(table, samples, call) {
  if (!is.null(samples$respondent) && is.null(table[["respondent"]])) {
    abort("With a plan as {.arg key}, {.arg file} needs a column {.val respondent}.", call)
  }
  roles <- intersect(c("trial", "position", "code", "run"), names(table))
  if (length(roles) == 0) {
    abort("{.arg file} needs a column that names the sample: {.val run} or {.val code}.", call)
  }
  roles <- if (any(roles %in% names(samples))) intersect(roles, names(samples)) else roles
  if ("run" %in% roles) {
    text <- plain_text(table$run)
    numbers <- pick_numbers(text)
    table$run <- ifelse(numbers > 0 & !is.na(numbers), numbers, text)
  }
  rows <- match_key(table, samples, c(intersect("respondent", names(samples)), roles), call)
  if (!is.null(table[["respondent"]])) {
    check_answered_once(table, rows, samples, call, "repeats an earlier rating of its sample.")
  }
  rows
}

# From a row for each rater to a row for each rating. The columns are named after the plan's codes,
# or count the design's runs or each person's trials.
ratings_from_raters <- function(table, samples, wide, further, call) {
  check_has_respondents(table, samples, call)
  table <- keep_rows(table, seq_len(nrow(table)))
  named <- if (length(wide) > 0) named_family(table, wide[[1]], call)$columns
  coded <- coded_columns(table, samples, named, call)
  columns <- coded$columns %||% uncoded_ratings(table, samples, named, call)
  role <- if (is.null(coded)) rated_role(names(table)[columns], names(wide), samples) else "code"
  unused <- if (!is.null(coded)) setdiff(shared_codes(samples), coded$codes)
  if (length(unused) > 0) {
    warn("No heading has the {cli::qty(length(unused))}code{?s} {enumerate(sort(unused))}, so
          {cli::qty(length(unused))}{?its/their} ratings are missing.")
  }
  table <- respondent_rows(table, columns, NULL, call)
  long <- keep_rows(background_columns(table, columns), rep(seq_len(nrow(table)), length(columns)))
  long[[role]] <- rep(coded$codes %||% seq_along(columns), each = nrow(table))
  long$rating <- stack_cells(table, columns)
  has_others <- if (role == "code") has_coded_cells(long, further) else FALSE
  keep_rows(long, which(nzchar(long$rating) | has_others))
}

uncoded_ratings <- function(table, samples, named, call) {
  counts <- unique(c(max(samples$run), max(samples$trial %||% samples$run)))
  columns <- named %||% spread_columns(table, samples, "rating", counts, call)
  check_uncoded(names(table)[columns], samples, call)
  if (!length(columns) %in% counts) {
    refuse_spread("rating", counts, NULL, call)
  }
  columns
}

rated_role <- function(names, given, samples) {
  role <- if (any(given %in% c("alternative", "position"))) {
    given
  } else if (is.null(samples$trial) || max(samples$trial) == max(samples$run)) {
    role_of_names(names, samples)
  } else if (length(names) == max(samples$run)) {
    "alternative"
  }
  if (identical(role, "alternative")) "run" else "trial"
}

ratings_table <- function(table, rating, is_kept, model, thousands, call) {
  if (!all(is_kept)) {
    inform("Of {length(rating)} samples, {sum(!is_kept)} without a rating {?was/were} left out.")
  }
  named <- intersect(c("respondent", "run"), names(table))
  rows <- which(is_kept)
  labels <- lapply(stats::setNames(nm = named), read_labels, keep_rows(table, rows), "file", call)
  order <- do.call(order, c(unname(labels), list(rows)))
  rows <- rows[order]
  points <- read_alternatives(keep_rows(table, rows), model, "file", call)
  own <- c(
    lapply(labels, function(x) labels_as_given(x[order])), mixture_table(t(points), model$region)
  )
  own[[free_name("rating", model$region)]] <- rating[rows]
  others <- other_columns(table, rows, c(names(own), "rating"), thousands)
  structure(list2DF(c(own, others)), n_unanswered = sum(!is_kept))
}
