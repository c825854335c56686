# A round as a lab counts it. The search chooses the batches, as if each were measured once, and
# then each person gets their own sets of them. R/round-kind.R explains the elements.

batch_round_kind <- function() {
  list(size = batch_round_size, search = batch_search, serve = with_servings)
}

# Beyond this many people, or eight for each batch, the same orders are served again.
most_own_orders <- 240
max_cups <- 100

batch_round_size <- function(fit, given, rules, call) {
  check_batch_arguments(given, fit_answer(fit) != "rating", call)
  answer <- round_answer(fit, given$answer, call)
  least <- if (answer == "best_worst" && !fit$model$no_choice) 3 else 2
  n_batches <- check_count(given$n_batches, least, max_batches, "n_batches", call)
  check_batch_rules(rules, call)
  warn_if_too_few_batches(fit, n_batches)
  n_cups <- check_count(given$n_cups %||% min(n_batches, max_cups), 1, max_cups, "n_cups", call)
  n_alts <- set_size(given$n_alts, answer, n_batches, n_cups, fit, call)
  size <- list(
    n_batches = n_batches, n_cups = n_cups - n_cups %% n_alts, n_alts = n_alts, answer = answer,
    n_respondents = check_count(
      given$n_respondents %||% last_panel_count(fit, call), arg = "n_respondents", call = call
    )
  )
  if (size$n_cups < n_cups) {
    inform("In sets of {n_alts}, each person tastes {size$n_cups} of their {n_cups} cups.")
  }
  check_enough_cups(size, call)
  size$n_orders <- min(size$n_respondents, max(most_own_orders, 8 * n_batches))
  size$one_in <- if (answer == "rating") raters_for_one(fit, n_batches, n_cups) else size$n_orders
  size
}

check_batch_arguments <- function(given, is_choice, call) {
  if (!"n_batches" %in% names(given)) {
    abort(c(
      "{.arg {intersect(c('n_cups', 'answer'), names(given))}} need{?s/} {.arg n_batches}, a number
       of batches to make.",
      i = "Give that in place of {.arg n_sets} or {.arg n_runs}."
    ), call)
  }
  wrong <- intersect(names(given), c("n_sets", "n_runs", "n_blocks", "n_alts"[!is_choice]))
  if (length(wrong) > 0) {
    abort(c(
      "{.arg {wrong[[1]]}} cannot go with {.arg n_batches}.",
      i = "Leave it out: each person gets {.arg n_cups} of the batches, in an order of their own."
    ), call)
  }
}

# By default, the kind of answer that the fit has.
round_answer <- function(fit, answer, call) {
  own <- c(intersect(fit_answer(fit), round_answers), "choice")[[1]]
  answer <- check_choice(answer %||% own, round_answers, "answer", call)
  if (!can_follow(answer, own)) {
    abort(c(
      "{.val {answer}} could not be fitted together with the {.val {own}} of {.arg fit}.",
      i = "Leave {.arg answer} out to ask as before. A {.fn mixture_study} can change it."
    ), call)
  }
  answer
}

round_answers <- c("choice", "rank", "best_worst", "rating")

# Whether two kinds of answer can be fitted together.
can_follow <- function(answer, own) {
  both <- unique(c(own, answer))
  length(both) == 1 || (!"rating" %in% both && any(c("choice", "count") %in% both))
}

# Choices are between two. Rankings and the best and worst are of about four, in sets that use all
# the cups if any can.
set_size <- function(n_alts, answer, n_batches, n_cups, fit, call) {
  if (answer == "rating") {
    return(1L)
  }
  least <- choice_response$least_alts(fit$model) + (answer == "best_worst")
  if (n_cups < least) {
    abort("{.arg n_cups} must be at least {least} for {.val {answer}}, not {n_cups}.", call)
  }
  most <- min(n_batches, n_cups, max_alts)
  if (!is.null(n_alts)) {
    return(check_count(n_alts, least, most, "n_alts", call))
  }
  sizes <- c(if (answer %in% c("rank", "best_worst")) c(4L, 5L, 3L), 2L, 1L)
  sizes <- sizes[sizes >= least & sizes <= most]
  large <- sizes[sizes >= min(3, sizes[[1]])]
  large[[which.min(n_cups %% large)]]
}

check_enough_cups <- function(size, call) {
  # Each person links their first batch to the others that they taste.
  needed <- ceiling((size$n_batches - (size$n_cups > 1)) / max(size$n_cups - 1, 1))
  if (size$n_respondents < needed) {
    abort(c(
      "{size$n_respondents} {?person/people} with {size$n_cups} cup{?s} each cannot compare
       {size$n_batches} batches.",
      i = "That takes an {.arg n_respondents} of at least {needed}. Or make fewer batches."
    ), call)
  }
}

check_batch_rules <- function(rules, call) {
  in_blocks <- "Give {.arg n_sets} or {.arg n_runs} instead, with {.arg n_blocks}."
  cures <- c(
    fixed_alternative = "To make it one of the batches, put it in {.arg fixed_sets}.",
    max_distinct_sets = "To limit the number of different sets, give {.arg n_sets} instead.",
    constant = "Fix that setting with {.arg at}, or give {.arg n_sets} instead.",
    per_block = in_blocks, max_per_block = in_blocks
  )
  for (rule in intersect(names(cures), names(Filter(length, rules)))) {
    abort(c(
      "{.arg {rule}} cannot go with {.arg n_batches}, where any batch may share a set with any
       other.",
      i = cures[[rule]]
    ), call)
  }
  check_at_least(rules$max_mixtures, 2, "max_mixtures", "A round compares different blends.", call)
}

warn_if_too_few_batches <- function(fit, n_batches) {
  needed <- length(terms_needed(fit$model, "measured"))
  if (!is.null(fit$vague) && n_batches < needed) {
    warn(c(
      "{n_batches} batches cannot estimate the {needed} terms of this model by themselves.",
      i = "Fit their answers with {.code prior = prior_vague(model)}, or use a {.fn smooth_model}."
    ), "mixchoice_few_batches")
  }
}

# The number of different people in the last round.
last_panel_count <- function(fit, call) {
  runs <- if (fit_answer(fit) == "rating" && !is.null(fit[["data"]])) stored_runs(fit, call)
  if (is.null(runs$people)) {
    return(last_panel_size(fit, call))
  }
  length(unique(runs$people[data_rounds(fit$data)[runs$rows] == count_rounds(fit)]))
}

# How many raters it takes to tell as much of each batch as one who rates them all. A rater's
# generosity uses up one of their cups, and is part of the error of someone who has only one.
raters_for_one <- function(fit, n_batches, n_cups) {
  if (n_cups == 1) {
    return(n_batches * (1 + sum(fit$panel$generosity^2) / rating_variance(fit)))
  }
  if (n_cups >= n_batches) n_batches / n_cups else (n_batches - 1) / (n_cups - 1)
}

# An answer as a sequence of choices: 1 for each pick of the best that is left, and -1 for the
# worst.
answer_picks <- function(answer, n_options) {
  switch(answer, choice = 1, rank = rep(1, n_options - 1), best_worst = c(1, -1))
}

# Samples that differ in utility give about this share of the information of equal ones.
unequal_information <- 0.85

# A choice among `k` equal samples gives information whose trace is `1 - 1 / k`. Balanced sets
# spread it evenly over the contrasts of the batches.
batch_search <- function(fit, size, rules, call) {
  repeats <- class_repeats(fit, size$n_respondents, size$one_in)
  if (size$answer != "rating") {
    n_options <- size$n_alts + fit$model$no_choice
    left <- n_options + 1 - seq_along(answer_picks(size$answer, n_options))
    n_sets <- size$n_orders * size$n_cups / size$n_alts
    repeats <- repeats * n_sets * unequal_information * sum(1 - 1 / left) / (size$n_batches - 1)
  }
  list(
    response = "measured", n_sets = size$n_batches, n_alts = 1L, n_blocks = 1,
    rules = with_fixed_batches(rules, fit$model, size$n_batches, call),
    repeats = repeats / (1 + repeats * batch_variance(fit)), links = FALSE
  )
}

# The current product and the blends of any fixed sets are the first batches.
with_fixed_batches <- function(rules, model, n_batches, call) {
  fixed <- rules$fixed_sets
  if (!is.null(fixed)) {
    response <- if (length(dim(fixed)) == 3) "choice" else "measured"
    fixed <- import_mixtures(fixed, model, response, "proportion", "fixed_sets", call)
    fixed <- t(unique(t(matrix(fixed, nrow(fixed)))))
  }
  if (!any(is_current(fixed %||% numeric(), model))) {
    fixed <- cbind(model$current$point, fixed)
  }
  if (is.null(fixed)) {
    return(rules)
  }
  if (ncol(fixed) >= n_batches) {
    abort(
      "{.arg n_batches} must be over {ncol(fixed)}, to leave room beside the fixed blends.",
      call
    )
  }
  replace(rules %||% design_rules(), "fixed_sets", list(mixture_table(fixed, model$region)))
}

# For choices, each order is a block of sets.
with_servings <- function(design, size, job, call) {
  args <- list(
    recipes = mixture_numbers(design), n_cups = size$n_cups, set_size = size$n_alts,
    n_people = size$n_orders, seed = design$search$seed
  )
  orders <- matrix(as.integer(run_engine("serving_orders", args, call)), size$n_cups)
  design[c("answer", "servings", "batches")] <- list(size$answer, orders, seq_len(size$n_batches))
  if (size$answer != "rating") {
    design$mixtures <- mixture_array(design$mixtures[, 1, orders], design$model$region, size$n_alts)
    design$batches <- as.vector(orders)
    design$blocks <- rep(seq_len(size$n_orders), each = size$n_cups / size$n_alts)
    design$search$n_blocks <- size$n_orders
  }
  design
}
