# Blinding codes in the headings of columns, as in "Q1_182" or "Which do you prefer, 182 or 374?".
# They say which sample or which set a column is about, whatever its place in the file.

# The codes that stand for the same mixture for everyone. A plan has those, and a questionnaire has
# none.
shared_codes <- function(key) {
  coded <- !is.na(key$code)
  codes <- key$code[coded]
  mixtures <- key$mixture[coded]
  if (all(mixtures == mixtures[match(codes, codes)])) unique(codes)
}

# The numbers in each name. Those that are `apart` do not follow a letter, as a question's does.
heading_numbers <- function(names, apart = FALSE) {
  pattern <- if (apart) "(?<![A-Za-z0-9])[0-9]+" else "[0-9]+"
  lapply(regmatches(names, gregexpr(pattern, names, perl = TRUE)), as.double)
}

# Whether the names end in numbers that could be blinding codes, and that are no running numbers.
look_coded <- function(names) {
  last <- vapply(heading_numbers(names, apart = TRUE), function(x) c(rev(x), 0)[[1]], 1)
  mean(last >= 100 & last < 1e5) > 0.5 && any(diff(sort(unique(last))) > 1)
}

name_pattern <- function(names) {
  gsub("[0-9]+", "0", tolower(trim(names)))
}

# The plan's codes in each name. A question's number may equal a code by chance, so they count only
# if most names of that pattern have one, or if those look coded.
heading_codes <- function(names, key) {
  codes <- shared_codes(key)
  found <- lapply(heading_numbers(names), function(numbers) numbers[numbers %in% codes])
  for (alike in split(seq_along(names), name_pattern(names))) {
    if (mean(lengths(found[alike]) > 0) <= 0.5 && !look_coded(names[alike])) {
      found[alike] <- list(numeric())
    }
  }
  found
}

refuse_heading <- function(names, key, call, unused = NULL) {
  abort(c(
    "{cli::qty(length(names))}The heading{?s} {.val {names}} of {.arg file} {?has/have} no code of
     the plan.",
    x = if (length(unused) > 0) "No heading has {enumerate(sort(unused))}.",
    i = "Correct any mistyped code, and check that {.arg key} is the plan that was served. Its codes
         are {enumerate(sort(shared_codes(key)))}."
  ), call)
}

# For columns that are about to be read by their order.
check_uncoded <- function(names, key, call) {
  if (look_coded(names) && length(shared_codes(key)) > 0) {
    refuse_heading(names, key, call)
  }
  if (look_coded(names)) {
    warn(c(
      "Headings such as {.val {names[[1]]}} seem to have blinding codes, which {.arg key} lacks. So
       the columns are read by their order.",
      i = "If they are the codes of a {.fn tasting_plan}, give that plan as {.arg key}."
    ))
  }
}

# For a table with a column for each sample: those `columns`, and the code of each. They are the
# `named` ones, or else any that have a code. NULL if no heading has one.
coded_columns <- function(table, key, named, layout, call) {
  free <- named %||% free_columns(table)
  found <- heading_codes(names(table)[free], key)
  is_coded <- lengths(found) > 0
  if (!any(is_coded)) {
    # As many columns as the plan has codes may be those of another plan.
    for (alike in split(names(table)[free], name_pattern(names(table)[free]))) {
      if (length(alike) == length(shared_codes(key))) check_uncoded(alike, key, call)
    }
    return(NULL)
  }
  if (is.null(named) && anyDuplicated(unlist(found))) {
    # Other questions about the same samples, such as comments, hold no such answers.
    patterns <- name_pattern(names(table)[free])
    answering <- is_coded & patterns %in% patterns[holds_answers(table, key, layout)[free] %in% TRUE]
    free <- free[answering | !is_coded | !any(answering)]
    found <- found[answering | !is_coded | !any(answering)]
    is_coded <- lengths(found) > 0
  }
  # A heading may list the whole set, after or before its own sample.
  codes <- vapply(found[is_coded], function(own) own[[length(own)]], 1)
  first <- vapply(found[is_coded], `[[`, 1, 1)
  codes <- if (anyDuplicated(codes) && !anyDuplicated(first)) first else codes
  check_coded_columns(names(table)[free], is_coded, codes, !is.null(named), key, call)
  list(columns = free[is_coded], codes = codes)
}

check_coded_columns <- function(names, is_coded, codes, are_named, key, call) {
  unused <- setdiff(shared_codes(key), codes)
  twice <- names[is_coded][codes %in% codes[duplicated(codes)][1]]
  if (length(twice) > 0) {
    abort(c(
      "The headings {.val {twice}} of {.arg file} have the same code.",
      x = if (length(unused) > 0) "No heading has {enumerate(sort(unused))}.",
      i = "Correct a mistyped code. If they are different questions, name the columns of one
           question as {.code chosen} in {.arg columns}."
    ), call)
  }
  # The text around a code is the same in a heading whose code is mistyped.
  starts <- mapply(regexpr, codes, names[is_coded], fixed = TRUE)
  before <- substr(names[is_coded], 1, starts - 1)
  after <- substring(names[is_coded], starts + nchar(codes))
  is_mistyped <- vapply(names, function(name) {
    middle <- substr(rep(name, length(codes)), nchar(before) + 1, nchar(name) - nchar(after))
    form <- if (length(unused) > 0) "^.{0,3}[0-9].{0,3}$" else "^[0-9]{3,5}$"
    any(startsWith(name, before) & endsWith(name, after) & grepl(form, middle)) ||
      (length(unused) > 0 && name_pattern(name) %in% name_pattern(names[is_coded]))
  }, NA)
  if (any(!is_coded & (is_mistyped | are_named))) {
    refuse_heading(names[!is_coded & (is_mistyped | are_named)], key, call, unused)
  }
}

# As ranks_by_column(), for the `coded` columns. A row has all sets of a respondent, or one.
ranks_by_code <- function(table, key, coded, call) {
  if (!is.null(key$none)) {
    abort(c(
      "The none option has no code, so its ranks cannot be found by the codes in the headings.",
      i = "Give a row for each option, as in the entry sheet of {.fn write_tasting}."
    ), call)
  }
  labels <- set_columns(table, key, call, optional = TRUE)
  unit <- do.call(paste, unname(key[labels]))
  first <- match_key(table, key, labels, call)
  check_answered_once(table, first, key, call)
  options <- which(unit %in% unit[first])
  unused <- setdiff(key$code[options], coded$codes)
  if (length(unused) > 0) {
    abort("{.arg file} has no column of ranks for {enumerate(sort(unused))}.", call)
  }
  cells <- stack_cells(table, coded$columns)
  given <- keep_rows(table, rep(seq_len(nrow(table)), length(coded$columns)))
  given$code <- rep(coded$codes, each = nrow(table))
  filled <- which(nzchar(cells) & !is_skipped(cells))
  ranked <- match_key(keep_rows(given, filled), key, c(labels, "code"), call)
  chosen <- replace(character(length(options)), match(ranked, options), cells[filled])
  list(rows = match(unit[options], unit[first]), options = options, chosen = chosen)
}

# For columns that are each about a whole set, the codes in each heading; NULL if they have none.
set_codes <- function(names, key, call) {
  codes <- heading_codes(names, key)
  if (mean(lengths(codes) > 0) <= 0.5) {
    check_uncoded(names, key, call)
    return(NULL)
  }
  if (any(lengths(codes) == 0)) {
    refuse_heading(names[lengths(codes) == 0], key, call)
  }
  codes
}

# Gives each of the `trials` the set in which its respondent was served its `codes`, and leaves out
# the blank ones that they were not served. The attribute `asked` numbers the rows that remain.
with_coded_sets <- function(trials, codes, is_filled, key, call) {
  person <- key$respondent[match_key(trials, key, "respondent", call)]
  row <- rep(seq_along(codes), lengths(codes))
  found <- match(paste(person[row], unlist(codes)), paste(key$respondent, key$code))
  first <- found[match(seq_along(codes), row)]
  is_other <- !(key$trial[found] == key$trial[first[row]]) %in% TRUE
  is_served <- !is.na(first) & !seq_along(codes) %in% row[is_other]
  label <- intersect(c("choice_set", "trial"), names(trials))[[1]]
  trials[[label]] <- NULL
  problem <- "answers a question whose codes were not served to that respondent as one set."
  refuse_row(trials, is_filled & !is_served, problem, call, "file")
  trials[[label]] <- key[[label]][first]
  structure(keep_rows(trials, which(is_served)), asked = which(is_served))
}
