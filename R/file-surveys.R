# What survey tools put in an export besides the answers.

# Names without their spaces and punctuation, so that "Start Date" is "StartDate".
squeezed <- function(names) {
  gsub("[._]", "", loose_name(names))
}

# The columns in which the tools number their responses, in the order of preference.
tool_ids <- c("responseid", "respondentid", "id")

max_sampled_rows <- 5000

tool_metadata <- c(
  tool_ids, "status", "progress", "finished", "durationinseconds", "externalreference",
  "collectorid", "customdata1", "lastpage", "seed", "token", "interviewtime"
)

# Columns that describe a response or a question: how long it took, the order of its choices on the
# screen, or what was typed beside it.
is_metadata <- function(table) {
  names <- question_codes(trim(names(table)))
  about_question <- "_DO([_.]|$)|_TEXT$|Time[0-9]*$|(First|Last).Click$|Page.Submit$|Click.Count$"
  squeezed(names) %in% tool_metadata | grepl(about_question, names) |
    seq_along(names) <= count_limesurvey_columns(table)
}

# LimeSurvey translates the names of its first columns, so they are known by what they hold: an ID,
# the date of submission, the last page, a language, and in later versions a seed.
count_limesurvey_columns <- function(table) {
  forms <- c(
    "^[0-9]+$", "^([0-9]+[-/.][0-9]+.*|[0-9]{5}([.][0-9]+)?)?$", "^(-?[0-9]+)?$",
    "^[a-z]{2}(-[a-z]+)*$", "^[0-9]{4,}$"
  )
  holds <- vapply(seq_len(min(length(forms), ncol(table))), function(k) {
    text <- plain_text(utils::head(table[[k]], max_sampled_rows))
    any(nzchar(text)) && mean(grepl(forms[[k]], text) & text != "no") > 0.9
  }, NA)
  n <- sum(cumprod(holds))
  if (n >= 4 && !anyDuplicated(table[[1]])) n else 0
}

# The column that says who gave a row: the user's, or else the tool's own ID. NA if there is none.
respondent_column <- function(table) {
  named <- match(c("respondent", tool_ids), squeezed(question_codes(names(table))))
  c(stats::na.omit(named), if (count_limesurvey_columns(table) > 0) 1L, NA)[[1]]
}

# read.csv() and readxl make up names for the columns that have none.
is_nameless <- function(names) {
  grepl("^(X([.][0-9]+)?|[.]+[0-9]+)?$", names)
}

# The number of first rows that are certainly a survey tool's extra headings. Qualtrics has a row
# with the questions, and in CSV another with their IDs. SurveyMonkey has a row with the parts of
# the questions.
count_tool_headings <- function(table) {
  top <- lapply(utils::head(table, 2), plain_text)
  has_cell <- function(pattern) Reduce(`|`, lapply(top, grepl, pattern = pattern), FALSE)
  under <- function(name) top[[match(name, squeezed(names(table)))]]
  question_ids <- which(has_cell("^[{]\\W*importid\\W"))
  questions <- identical(under("responseid")[1], "response id") ||
    identical(under("startdate")[1], "start date")
  is_blank <- function(name) identical(under(name)[1], "")
  parts <- has_cell("^open-ended response$")[1] ||
    (is_blank("collectorid") && (has_cell("^response$")[1] || is_blank("respondentid")))
  max(question_ids, questions, isTRUE(parts))
}

# SurveyMonkey can give each choice of a question a column. Only the first has a name, the next row
# has the choices, and a respondent's pick stands under its choice. This makes one column of them.
join_choice_columns <- function(table) {
  questions <- split(seq_along(table), cumsum(!is_nameless(names(table))))
  spread <- Filter(function(columns) is_spread_question(table[columns]), questions)
  for (columns in spread) {
    join <- function(a, b) ifelse(nzchar(a) & nzchar(b), paste0(a, ",", b), paste0(a, b))
    picks <- Reduce(join, lapply(table[columns], plain_text))
    table[[columns[[1]]]] <- replace(picks, 1, "Response")
  }
  drop_columns(table, unlist(lapply(spread, `[`, -1)))
}

is_spread_question <- function(part) {
  if (ncol(part) < 2 || nrow(part) < 2) {
    return(FALSE)
  }
  cells <- lapply(part, plain_text)
  choices <- pick_numbers(vapply(cells, `[[`, "", 1))
  in_place <- Map(function(x, place) all(x %in% c("", x[[1]], place)), cells, seq_along(cells))
  !anyNA(choices) && all(choices != 0) && !anyDuplicated(choices) && all(unlist(in_place))
}

# Unlike `[`, this leaves alone the names that are empty or repeated.
drop_columns <- function(table, columns) {
  kept <- as.list(table)[setdiff(seq_along(table), columns)]
  structure(list2DF(kept, nrow(table)), file_rows = attr(table, "file_rows"))
}
