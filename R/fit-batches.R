# Batches: which rows share one, the prior of their errors, and what a fit learnt of those.

# With more batches than this, a fit gives them no errors.
max_batches <- 400

# The prior of a standard deviation has a `median`, and its logarithm has the standard deviation
# `width`. For measurements the median is a share of the standard deviation between the batches'
# means, or for another random column of that between the runs.
sd_priors <- rbind(
  choice = c(median = 0.14, width = 0.8), measured = c(0.25, 1), random = c(0.3, 1.2)
)
# The width about a user's own guess.
guess_width <- 0.5

# Adds the arguments that were given to a fit's `arguments`.
with_batch_arguments <- function(arguments, batch, batch_sd, call) {
  if (!is.null(batch) && !rlang::is_bool(batch) && !rlang::is_string(batch)) {
    abort_must(batch, "TRUE, FALSE or the name of a column", "batch", call)
  }
  if (!is.null(batch_sd)) {
    if (isFALSE(batch) || (is_number(batch_sd) && batch_sd == 0)) {
      abort(c(
        "{.arg batch_sd} is a guess above 0 at the size of the batches' errors.",
        i = "For batches without errors, give only {.code batch = FALSE}."
      ), call)
    }
    arguments$batch_sd <- check_positive(batch_sd, call = call)
  }
  arguments[["batch"]] <- as.vector(batch)
  arguments
}

asks_for_batches <- function(arguments) {
  !isFALSE(arguments[["batch"]]) && !is.null(c(arguments[["batch"]], arguments$batch_sd))
}

# The batch of each row, from one. The rows are in `rounds`, and have the alternatives `points`. One
# number in `mixture` may stand for other recipes in tables that were bound together.
read_batches <- function(table, rounds, points, model, batch, call) {
  if (is.character(batch)) {
    labels <- read_labels(named_column(table, batch, "batch", call), table, "data", call)
    return(combined_levels(rounds, labels))
  }
  combined_levels(rounds, blend_keys(points, model$region), optional_cells(table, "mixture"))
}

# The name of a column that is named like "batch", unless it is `taken` for something else.
batch_column <- function(table, taken) {
  name <- names(table)[is_named_like(names(table), "batch(es)?")][1]
  if (!is.na(name) && !name %in% taken && is.atomic(table[[name]])) name
}

# Warns of a column `batch` that tells the `batches` of a fit apart in another way.
warn_if_batch_unused <- function(table, rounds, batches, model, arguments) {
  name <- batch_column(table, c(region_columns(model$region), arguments$by))
  if (!is.null(name) && !is.character(arguments[["batch"]])) {
    if (!same_levels(combined_levels(rounds, table[[name]]), batches)) {
      warn(c(
        "{.arg data} has a column {.val {name}}, which is not used: each recipe or {.field mixture}
         counts as one batch in each round.",
        i = paste0("If it labels the batches, give ", as_code("batch", name), ".")
      ))
    }
  }
}

same_levels <- function(a, b) {
  identical(match(a, a), match(b, b))
}

# Numbers the different combinations of some vectors, in order of appearance.
combined_levels <- function(...) {
  Reduce(function(levels, x) {
    keys <- levels * (length(x) + 1) + match(x, x)
    match(keys, unique(keys))
  }, Filter(length, list(...)), 0)
}

# As GroupingArgs in the binding; NULL if the batches get no errors. `y` has any measurements.
batch_grouping <- function(batches, model, arguments, call, y = NULL) {
  is_asked <- asks_for_batches(arguments)
  if (isFALSE(arguments[["batch"]]) || !(is_asked || has_own_prior(model))) {
    return(NULL)
  }
  if (max(batches) > max_batches) {
    if (!is_asked) {
      return(NULL)
    }
    abort(c(
      "Up to {max_batches} batches can have errors, but {.arg data} has {max(batches)}.",
      i = "Leave {.arg batch} and {.arg batch_sd} out."
    ), call)
  }
  new_grouping(batches, batch_prior(batches, y, arguments$batch_sd, call))
}

batch_prior <- function(batches, y, guess, call) {
  spreads <- if (!is.null(y)) c(stats::sd(tapply(y, batches, mean)), stats::sd(y) / 4)
  unit <- max(spreads %||% 1, na.rm = TRUE)
  prior <- sd_priors[if (is.null(y)) "choice" else "measured", ] * c(unit, 1)
  if (!is.null(guess) && abs(log10(guess / unit) + 1.5) > 3) {
    abort(c(
      "A {.arg batch_sd} of {format_number(guess)} is out of all proportion to these data.",
      i = "Give it in the response's own units, or for choices in units of utility."
    ), call)
  }
  if (is.null(guess)) prior else c(guess, guess_width)
}

new_grouping <- function(levels, prior) {
  list(levels = levels - 1, median = prior[[1]], width = prior[[2]])
}

# A fit's element `batches`. `found` has the median and the width of the posterior. The data have
# decided if they halved the prior's variance and fixed it within a factor of 2.7, or moved its
# median by more than it allowed for.
batch_estimate <- function(grouping, found) {
  is_learnt <- found[[2]] < min(grouping$width / sqrt(2), guess_width) ||
    abs(log(found[[1]] / grouping$median)) > 1.5 * grouping$width
  limits <- found[[1]] * exp(stats::qnorm(c(0.025, 0.975)) * found[[2]])
  list(
    n = max(grouping$levels) + 1, sd = found[[1]], lower = limits[[1]], upper = limits[[2]],
    guess = grouping$median, decided_by = if (is_learnt) "data" else "prior"
  )
}

# The expected square of a new batch's error.
batch_variance <- function(fit) {
  own <- fit[["batches"]]
  width <- log(own$upper / own$sd) / stats::qnorm(0.975)
  sum(own$sd^2 * exp(2 * sum(width^2, na.rm = TRUE)))
}

# NULL if the batches have no errors.
format_batches <- function(fit) {
  own <- fit[["batches"]]
  if (is.null(own)) {
    return(NULL)
  }
  sizes <- format_number(unlist(own[c("sd", "lower", "upper", "guess")]), 2)
  paste0(
    own$n, ", whose errors have a standard deviation of ", sizes[[1]],
    if (!is.na(own$lower)) paste0(" (95% interval ", sizes[[2]], " to ", sizes[[3]], ")"),
    if (own$decided_by == "data") {
      ", estimated from the data"
    } else {
      paste0(". The data say little about that, so it rests on the prior guess of ", sizes[[4]])
    }
  )
}

# Numbers the labels in any batch_column(), where a blank is a batch of its own.
named_batches <- function(table, region) {
  name <- batch_column(table, region_columns(region))
  if (!is.null(name)) {
    labels <- table[[name]]
    ifelse(is.na(labels) | labels %in% "", seq_along(labels), match(labels, labels))
  }
}
