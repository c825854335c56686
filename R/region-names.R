# The names of ingredients and process variables.

# Designs, questionnaires and answers use these names for their other columns.
reserved_names <- c(
  "choice_set", "alternative", "run", "block", "respondent", "trial", "position", "code", "mixture",
  "servings", "none", "chosen", "observation"
)

check_ingredients <- function(x, arg, call) {
  if (is_number(x)) {
    return(paste0("x", seq_len(check_count(x, 2, max_ingredients, arg, call))))
  }
  if (missing(x) || !(is.character(x) || is.factor(x)) || length(x) < 2) {
    abort_must(x, "two or more ingredient names, or their number", arg, call)
  }
  check_ingredient_names(enc2utf8(as.character(x)), arg, call)
}

check_ingredient_names <- function(x, arg, call) {
  if (length(x) > max_ingredients) {
    abort("{.arg {arg}} can name at most {max_ingredients} ingredients, not {length(x)}.", call)
  }
  if (anyNA(x) || !all(validUTF8(x)) || !all(nzchar(trimws(x)))) {
    abort("{.arg {arg}} has a missing, empty or garbled name. Give every ingredient one.", call)
  }
  taken <- x[loose_name(x) %in% loose_name(reserved_names) | grepl(":", x, fixed = TRUE)]
  if (length(taken) > 0) {
    abort(c(
      "{.arg {arg}} cannot use the name {.val {taken[[1]]}}: choose another.",
      i = "A colon joins the parts of a term, and tables have columns named
           {enumerate(reserved_names)}."
    ), call)
  }
  check_names(x, arg, call)
}
