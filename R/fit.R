# What all fits share, whatever they were fitted to.

check_fit <- function(fit, arg = caller_arg(fit), call = caller_env()) {
  check_object(fit, "fit", "the result of fit_choices() or fit_mixture()", arg, call)
}

fit_data <- function(fit, call) {
  check_fit(fit, "object", call)[["data"]] %||% abort(c(
    "This fit was saved without its data.",
    i = "Fit the answers again with {.fn fit_choices}."
  ), call)
}

check_data <- function(data, call) {
  if (missing(data) || !is.data.frame(data)) {
    abort_must(data, "a data frame of answers, or a list with one for each round", "data", call)
  }
  as.data.frame(data)
}

named_column <- function(table, name, arg, call) {
  if (missing(name) || !rlang::is_string(name)) {
    abort_must(name, "the name of a column", arg, call)
  }
  column <- find_columns(table, name, "data", call)
  if (is.na(column)) {
    abort(
      "{.arg {arg}} needs the column {.val {name}}, but {.arg data} has {enumerate(names(table))}.",
      call
    )
  }
  column
}

# Reads a fit's data again, without the messages that the fit has already given.
quietly_read <- function(code) {
  withCallingHandlers(
    suppressMessages(code),
    mixchoice_warning = function(warning) invokeRestart("muffleWarning")
  )
}

# What `read(model)` makes of a fit's own table. The latest two readings are kept, so that a
# summary, a plot or a cross-validation reads each table once.
stored_data <- function(fit, read) {
  source <- list(fit$data, fit$model, fit$arguments)
  found <- Find(function(kept) identical(kept$source, source), the$readings)
  if (is.null(found)) {
    model <- replace(fit$model, "region", list(accepting_region(fit$model$region)))
    found <- list(source = source, value = quietly_read(read(model)))
  }
  others <- Filter(function(kept) !identical(kept$source, source), the$readings)
  the$readings <- c(list(found), utils::head(others, 1))
  found$value
}

# A weighted sum that tells one data set from another, and is the same in every version of R.
data_checksum <- function(values) {
  sum(values * (1 + (seq_along(values) * 0.6180339887) %% 1))
}

# `root` is a root of the covariance of the `estimates`.
wald_statistic <- function(estimates, root, call) {
  run_engine("wald", list(estimates = estimates, root = root), call)
}

shared_terms <- c("(first)", "(carry-over)", "(tie)")

# The `coefficients` that are no part of a blend's utility, and their `root`. Even a smooth fit's
# can be interpreted.
shared_estimates <- function(fit) {
  names <- intersect(shared_terms, names(fit$coefficients))
  list(coefficients = fit$coefficients[names], root = fit$root[names, , drop = FALSE])
}

# Whether the answers of a fit that takes people to be alike show that they are not.
misses_differences <- function(fit) {
  isTRUE(stats::pnorm(-c(fit$difference, NA)[[1]]) < 0.01)
}

# The usual names of a column of people, and of one of blocks.
people_words <- paste0(
  "panell?ists?|judges?|assessors?|tasters?|testers?|raters?|respondents?|subjects?|",
  "participants?|consumers?|persons?|evaluators?|observers?|operators?"
)
time_words <- "blocks?|sessions?|days?|batch(es)?"

is_named_like <- function(names, words) {
  pattern <- paste0(
    "^(", paste(words, collapse = "|"), ")([.]?(id|no|nr|num|number|code|name))?[.]?$"
  )
  grepl(pattern, loose_name(names))
}
