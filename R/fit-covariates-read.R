# Reading the covariates that describe respondents.

# A formula that can be stored: it keeps no environment of the caller's.
check_covariates <- function(covariates, model, by, call) {
  if (is.null(covariates)) {
    return(NULL)
  }
  names <- if (rlang::is_formula(covariates, lhs = FALSE)) all.vars(covariates)
  if (length(names) == 0 || "." %in% names) {
    what <- "a one-sided formula that names columns, such as `~ age + commute`"
    abort_must(covariates, what, "covariates", call)
  }
  taken <- c(region_columns(model$region), "respondent", "choice_set", "alternative", "chosen")
  for (name in names[loose_name(names) %in% loose_name(taken)]) {
    abort("{.arg covariates} must describe respondents, and {.val {name}} does not.", call)
  }
  if (!is.null(by)) {
    abort(c(
      "Give {.arg by} or {.arg covariates}, not both.",
      i = "A column of groups can be one of the {.arg covariates}."
    ), call)
  }
  `environment<-`(covariates, globalenv())
}

# The `people` of a table, with a row each, and which of them each row is `of`. Without a
# `respondent`, each `answer` is a person's.
read_people <- function(table, formula, respondent, answer, call) {
  person <- respondent %||% answer
  labels <- unique(person)
  of <- match(person, labels)
  columns <- lapply(stats::setNames(nm = all.vars(formula)), function(name) {
    values <- read_covariate(table, named_column(table, name, "covariates", call), call)
    problem <- paste0("has another `", name, "` than that respondent's other rows.")
    refuse_row(table, values != values[match(of, of)], problem, call)
    values[!duplicated(of)]
  })
  people <- `rownames<-`(list2DF(columns), as.character(labels))
  list(people = people, of = of, are_named = !is.null(respondent))
}

# Numbers, or else a factor. Text among numbers is taken for a typing error.
read_covariate <- function(table, column, call) {
  cells <- table[[column]]
  name <- names(table)[[column]]
  if (!is.atomic(cells) || !is.null(dim(cells))) {
    abort("The covariate {.val {name}} must be a plain column of numbers or categories.", call)
  }
  problem <- paste0("has no `", name, "`. Fill it in, or leave that respondent out.")
  refuse_row(table, is.na(cells) | trim(as.character(cells)) %in% c("", "NA"), problem, call)
  if (is.logical(cells)) {
    return(as.vector(cells))
  }
  numbers <- if (is.character(cells)) parse_numbers(cells) else if (!is.factor(cells)) cells
  if (is.null(numbers) || mean(is.na(numbers)) >= 0.5) {
    return(read_labels(column, table, "data", call))
  }
  problem <- paste0("has no finite number in `", name, "`. If it holds categories, use factor().")
  refuse_row(table, !is.finite(numbers), problem, call)
  as.double(numbers)
}
