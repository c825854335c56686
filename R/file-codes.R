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

name_pattern <- function(names) {
  gsub("[0-9]+", "0", tolower(trim(names)))
}

# The numbers in each name, but for those that all names of its pattern have in the same place, such
# as the ends of a scale.
heading_numbers <- function(names) {
  numbers <- lapply(regmatches(names, gregexpr("[0-9]+", names)), as.double)
  for (alike in Filter(function(x) length(x) > 1, split(seq_along(names), name_pattern(names)))) {
    varies <- Reduce(`|`, lapply(numbers[alike], `!=`, numbers[[alike[[1]]]]))
    numbers[alike] <- lapply(numbers[alike], `[`, varies)
  }
  numbers
}

is_code_sized <- function(numbers) {
  numbers >= 100 & numbers < 1e5
}

# Whether the names seem to have blinding codes. Those are drawn at random, whereas the numbers of
# questions lie close together, or follow a Q.
look_coded <- function(names) {
  numbers <- heading_numbers(gsub("\\bq(id)?[0-9]+", "q", names, ignore.case = TRUE))
  numbers <- lapply(numbers, function(x) x[is_code_sized(x)])
  different <- unique(unlist(numbers))
  length(names) > 1 && mean(lengths(numbers) > 0) > 0.5 &&
    diff(range(different)) > 10 * length(different)
}

# The plan's codes in each name. Any number may equal a code by chance, so they count only in
# several names together: those of one pattern, or those that each have a pattern of their own.
heading_codes <- function(names, key) {
  codes <- shared_codes(key)
  found <- lapply(heading_numbers(names), function(numbers) numbers[numbers %in% codes])
  patterns <- name_pattern(names)
  is_alone <- !patterns %in% patterns[duplicated(patterns)]
  groups <- c(split(which(!is_alone), patterns[!is_alone]), list(which(is_alone & lengths(found))))
  for (alike in groups) {
    n <- sum(lengths(found[alike]) > 0)
    is_many <- n > min(length(alike), length(codes)) / 2 && n >= min(2, length(names))
    if (!is_many && !look_coded(names[alike])) {
      found[alike] <- list(numeric())
    }
  }
  found
}

# Qualtrics and SurveyMonkey put the codes in a second row of headings. This adds them to the names,
# in brackets. SurveyMonkey names only the first column of a grid, and there the columns of a plain
# choice are its options.
with_coded_subheadings <- function(table, key, is_plain) {
  is_named <- !is_nameless(names(table))
  if (length(shared_codes(key)) == 0 || count_tool_headings(table) == 0) {
    return(table)
  }
  is_open <- !is_metadata(table) & (!is_plain | (is_named & c(is_named[-1], TRUE)))
  text <- ifelse(is_open, vapply(take_rows(table, 1), plain_text, ""), "")
  patterns <- name_pattern(text)
  is_coded <- patterns %in% patterns[lengths(heading_codes(text, key)) > 0] |
    patterns %in% names(Filter(look_coded, split(text, patterns)))
  numbers <- vapply(heading_numbers(text), function(x) paste(x[x >= 10], collapse = " "), "")
  questions <- names(table)[cummax(pmax(seq_along(text) * is_named, 1))]
  names(table)[is_coded] <- paste0(questions, " [", numbers, "]")[is_coded]
  table
}

refuse_heading <- function(names, key, call, unused = NULL) {
  abort(c(
    "{cli::qty(length(names))}The heading{?s} {.val {names}} of {.arg file} {?has/have} no code of
     the plan.",
    x = if (length(unused) > 0) "No heading has {enumerate(sort(unused))}.",
    i = "Correct any mistyped code, and check that {.arg key} is the plan that was served. Its codes
         are {enumerate(sort(shared_codes(key)))}.",
    i = if (is.null(unused)) "If the numbers in the headings are no codes, rename those columns."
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
coded_columns <- function(table, key, named, call) {
  free <- named %||% answering_columns(table)
  found <- heading_codes(names(table)[free], key)
  is_coded <- lengths(found) > 0
  if (!any(is_coded)) {
    # As many columns as the plan has codes may be those of another plan.
    for (alike in split(names(table)[free], name_pattern(names(table)[free]))) {
      if (length(alike) == length(shared_codes(key))) check_uncoded(alike, key, call)
    }
    return(NULL)
  }
  # A heading may list the whole set, after or before its own sample.
  codes <- vapply(found[is_coded], function(own) own[[length(own)]], 1)
  first <- vapply(found[is_coded], `[[`, 1, 1)
  codes <- if (anyDuplicated(codes) && !anyDuplicated(first)) first else codes
  check_coded_columns(names(table)[free], is_coded, codes, !is.null(named), key, call)
  list(columns = free[is_coded], codes = codes)
}

# Comments on a sample, and its place in the serving order, are no answers.
answering_columns <- function(table) {
  words <- "comment|remark|\\bwhy\\b|reason|describe|\\bposition|serving order"
  free <- free_columns(table)
  is_aside <- grepl(words, names(table)[free], ignore.case = TRUE)
  free[!is_aside | !any(lengths(heading_numbers(names(table)[free[!is_aside]])) > 0)]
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
    is_alike <- startsWith(name, before) & endsWith(name, after)
    if (length(unused) == 0) {
      return(any(is_alike & grepl("^[0-9]+$", middle) & nchar(middle) == nchar(codes)))
    }
    any(is_alike & grepl("^.{0,3}[0-9].{0,3}$", middle)) || grepl("[0-9]{3}", name) ||
      name_pattern(name) %in% name_pattern(names[is_coded])
  }, NA)
  if (any(!is_coded & (is_mistyped | are_named))) {
    refuse_heading(names[!is_coded & (is_mistyped | are_named)], key, call, unused)
  }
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
