# Everything that tasters read, on ballots and on tablets.

default_questions <- c(
  choice = "Taste the samples in this order. Which do you prefer?",
  rank = "Taste the samples in this order, and rank them. Give 1 to the one that you like best.",
  best_worst = "Taste the samples in this order. Which do you like best, and which least?",
  rating = "How much do you like this sample?"
)

default_labels <- c(
  language = "en", taster = "Taster", sitting = "Sitting", set = "Question", page = "Page",
  none = "None of these", tie = "No preference", best = "Best", worst = "Worst", rank = "Rank",
  lowest = "Dislike extremely", highest = "Like extremely",
  number = "Your taster number", start = "Start", submit = "Next", not_you = "Not your number?",
  pause = "Please take a break. Go on when you have your next tray.", resume = "Go on",
  done = "You have finished. Thank you.", again = "Next taster",
  unknown = "There is no taster with that number.",
  invalid = "Please check your answer: something is missing or is marked twice.",
  off_scale = "Please give a number on the scale.",
  already = "The question that you just sent was answered already, and the first answer counts.",
  redo = "The organiser asks you to answer this question again. Check that you have these samples.",
  withdrawn = "The question that you just sent has been withdrawn. No answer to it counts.",
  unsaved = "Your answer is not saved yet. Please wait, or call the organiser."
)

# A named list of HTML: every label, the main `question`, and the `prompts` of any further ones. It
# also has the `scale` of any ratings and the further `scales`, with the labels that are to be
# shown.
tasting_words <- function(plan, question, labels, call) {
  asked <- question_wordings(plan, question, call)
  labels <- if (rlang::is_bare_list(labels) && all(lengths(labels) == 1)) unlist(labels) else labels
  if (!is.null(labels) && (!rlang::is_named(labels) || !is_wording(labels))) {
    abort_must(labels, "named text, such as `c(none = \"Keines davon\")`", "labels", call)
  }
  check_known(
    check_names(names(labels), "labels", call), names(default_labels), "labels", "the labels", call
  )
  is_leftward <- grepl("^[^\\p{L}]*[\\p{Arabic}\\p{Hebrew}]", asked$question, perl = TRUE)
  if (is_leftward && !"language" %in% names(labels)) {
    inform("For pages that run from the right, name the language: {.code labels = c(language =
            \"ar\")}, for example.")
  }
  c(lapply(c(as.list(replace(default_labels, names(labels), labels)), asked), as_html), list(
    scale = with_labelled_ends(plan$scale, asked$question, labels),
    scales = Map(with_labelled_ends, plan$questions, asked$prompts, list(labels))
  ))
}

# An element of `question` that has the name of a further question is its wording.
question_wordings <- function(plan, question, call) {
  further <- as.character(names(plan$questions))
  question <- if (rlang::is_bare_list(question) && all(lengths(question) == 1)) {
    unlist(question)
  } else {
    question
  }
  is_further <- if (is_wording(question)) rlang::names2(question) %in% further
  if (!is.null(question) && (length(is_further) == 0 || sum(!is_further) > 1)) {
    what <- if (length(further) > 0) paste(", besides any that are named", enumerate(further))
    abort_must(question, paste0("one piece of text", what), "question", call)
  }
  if (length(further) > 0) {
    check_known(setdiff(names(question), ""), further, "question", "the plan's questions", call)
  }
  main <- unname(question[!rlang::names2(question) %in% further])
  titles <- chartr("_", " ", further)
  titles <- paste0(toupper(substr(titles, 1, 1)), substring(titles, 2))
  worded <- match(further, names(question))
  list(
    question = c(main, default_questions[[plan$answer]])[[1]],
    prompts = ifelse(is.na(worded), titles, question[worded])
  )
}

# The ends of the hedonic scale would mislead under a question such as "How bitter is it?".
with_labelled_ends <- function(scale, question, labels) {
  if (identical(scale, as.double(1:9))) {
    is_hedonic <- grepl("\\b(you (dis)?like|liking)\\b", question, ignore.case = TRUE)
    words <- c(labels, if (!is_hedonic) c(lowest = "Lowest", highest = "Highest"), default_labels)
    names(scale) <- c(words[["lowest"]], character(7), words[["highest"]])
  }
  scale
}

# What tasters see of the options in some rows of a sheet.
option_labels <- function(codes, words) {
  ifelse(is.na(codes), words$none, as.character(codes))
}

# A number keeps its minus sign on the left in any language.
scale_labels <- function(scale, class = NULL) {
  names <- rlang::names2(scale)
  paste0(
    element("bdi", format_rating(scale), dir = "ltr", class = class),
    ifelse(nzchar(names), paste0(" ", element("small", as_html(names))), "")
  )
}

# The ends of a long scale, and any labelled points between them.
scale_range <- function(scale) {
  is_shown <- nzchar(rlang::names2(scale)) | seq_along(scale) %in% c(1, length(scale))
  paste(scale_labels(scale[is_shown]), collapse = " &hellip; ")
}

# Who a page is for.
taster_titles <- function(words, tasters, sittings = NULL) {
  paste0(
    words$taster, " ", tasters, if (!is.null(sittings)) paste(" &middot;", words$sitting, sittings)
  )
}
