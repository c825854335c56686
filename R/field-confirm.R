#' Confirm a new blend against the current product
#'
#' `confirmation_test()` plans a last tasting, which compares the recommended blend with the current
#' product and relies on no model. It gives the number of people for showing that the new blend is
#' no worse by `margin`. Give the result to [tasting_plan()], and the answers to `confirm_blend()`.
#'
#' For choices, each person picks one of the pair, and the test is the exact one-sided
#' [binom.test()]. A margin of 0.2 means showing that over 45% prefer the new blend. Ties are left
#' out, so recruit more people if you allow them. The pair has no none option, so read its answers
#' with `test$model`.
#'
#' For ratings, each person rates both, and the test is the paired t-test. For a measured response,
#' each blend is made and measured `n_respondents` times, and the test is the two-sample t-test.
#' Both are one-sided, and sized as by [power.t.test()].
#'
#' The *chance of success* averages the power over the fit's doubt about the true difference, and
#' over any errors of the two batches. The verdict is about the batches that were tasted, so pool
#' several of each blend if you can.
#'
#' @inheritParams blend_tolerances
#' @param margin How much worse the new blend may be, in utility or in the response's units. With 0,
#'   the test is to show that it is better. After `minimise`, the default is the margin of parity.
#' @param power The probability of passing the test, if the true difference is `difference`.
#' @param level The confidence of the one-sided test. With 0.95, a blend that is worse by `margin`
#'   passes in at most 5% of tests.
#' @param difference By how much the new blend is taken to be better, which is negative if it is
#'   worse. The default is the fit's estimate.
#' @param current The recipe to compare with, if the model has no current product.
#' @param n_respondents A number of people to use instead of the one that gives the `power`.
#' @return `confirmation_test()` returns a [mixchoice_design] whose first blend is the new one. It
#'   has `n_respondents`, the `power` with that many, and the `chance` of success.
#'
#'   `confirm_blend()` returns a list that prints as the sentence in its `verdict`. It also has:
#'   * `passed` and `better`: whether the new blend was shown to be no worse by the margin, and to
#'     be better;
#'   * `estimate` and `bound`: the share who chose the new blend, or by how much its mean is better,
#'     and the one-sided confidence limit of that;
#'   * `p_value`: that of the test with the margin, even if the verdict quotes that of being better;
#'   * the number `n` of answers that counted, and the number of `ties`.
#' @concept analysis
#' @export
#' @examples
#' model <- smooth_model(c("juice", "sugar", "water"), current = c(0.2, 0.4, 0.4))
#' liking <- function(blends) -8 * ((blends$juice - 0.45)^2 + (blends$sugar - 0.25)^2)
#' round <- next_round(model, n_batches = 10, n_cups = 8, n_respondents = 120, seed = 1)
#' best <- best_mixture(fit_choices(simulate_choices(round, liking, seed = 1), model))
#' test <- confirmation_test(best, margin = 0)
#' test
#' confirm_blend(test, simulate_choices(test, liking, seed = 2))
confirmation_test <- function(optimum, margin, ..., power = 0.8, level = 0.95, difference = NULL,
                              current = NULL, n_respondents = NULL) {
  call <- current_env()
  check_dots_empty(...)
  fit <- check_single_optimum(optimum, call)
  if (missing(margin) && !is.null(optimum$parity)) {
    margin <- optimum$parity$margin
  }
  if (is.numeric(optimum$goal)) {
    abort("{.arg optimum} is for a target, so neither blend is the better one.", call)
  }
  test <- list(
    margin = check_end(check_positive(margin, zero = TRUE), "margin", call, TRUE),
    level = check_test_level(level, call), sign = goal_sign(optimum$goal %||% "highest", fit, call),
    noun = fit_words(fit)$noun, kind = confirmation_kind_name(fit, call)
  )
  kind <- confirmation_kind(test)
  points <- confirmed_pair(optimum, current, call)
  test <- c(test, kind$expected(fit, engine_points(points, fit$model), test$sign, call))
  if (!is.null(difference)) {
    difference <- check_end(difference, "difference", call, finite = TRUE)
  }
  test$difference <- difference %||% test$estimate
  power <- check_probability(power)
  n <- if (is.null(n_respondents)) {
    confirmation_size(test, power, call)
  } else {
    check_count(n_respondents, 2, max_confirming)
  }
  if (kind$power(n, Inf, test) == 0) {
    abort("With an {.arg n_respondents} of {n}, no result could pass the test. Ask more.", call)
  }
  design <- pair_design(points, fit, call)
  spread <- sqrt(test$se^2 + test$batch_variance)
  truths <- test$estimate + spread * stats::qt(stats::ppoints(2000), fit_surface(fit)$df)
  design[c("n_respondents", "power", "chance", "test")] <- list(
    n, kind$power(n, test$difference, test), mean(kind$power(n, truths, test)), test
  )
  structure(design, class = c("mixchoice_confirmation", class(design)))
}

max_confirming <- 1e6

check_test_level <- function(level, call) {
  if (check_probability(level, call = call) <= 0.5) {
    abort_must(level, "a confidence above 0.5, such as 0.95", "level", call)
  }
  as.double(level)
}

# The new blend and the current one, in a column each.
confirmed_pair <- function(optimum, current, call) {
  model <- optimum$fit$model
  if (is.null(current %||% model$current)) {
    abort(c(
      "The model has no current product to compare the new blend with.",
      i = "Give the recipe to compare with as {.arg current}."
    ), call)
  }
  old <- model$current$point
  if (!is.null(current)) {
    old <- t(read_alternatives(current, model, "current", call, cure = NULL))
  }
  if (NCOL(old) != 1) {
    abort("{.arg current} must be one mixture, not {ncol(old)}.", call)
  }
  points <- unname(cbind(t(data.matrix(optimum$mixture)), old))
  if (max(group_columns(recipe_units(points, model$region), 1e-3)) == 1) {
    abort("The recommended blend is the current product, so there is nothing to confirm.", call)
  }
  points
}

pair_design <- function(points, fit, call) {
  response <- response_name(fit)
  n_alts <- if (response_of(response)$is_choice) 2 else 1
  model <- without_none(fit$model)
  prior <- if (!fit$model$no_choice) {
    tryCatch(align_prior(as_prior(fit), model, "fit", call), mixchoice_error = function(error) NULL)
  }
  new_design(mixture_array(points, model$region, n_alts), model, response, prior)
}

# The power of an exact test does not rise steadily with the number of people, so the numbers below
# one that is enough are tried too.
confirmation_size <- function(test, power, call) {
  reaches <- function(n) confirmation_kind(test)$power(n, test$difference, test) >= power
  is_hopeful <- test$difference + test$margin > 0
  n <- if (is_hopeful) least_count(function(n) n >= 2 && reaches(n)) else Inf
  if (n > max_confirming) {
    abort(c(
      "The new blend is taken to be {if (test$difference > 0) 'ahead' else 'behind'} by
       {format_number(abs(test$difference), 2)}, so no test of a practical size can show that it is
       {format_claim(test)}.",
      i = "Give a wider {.arg margin}, or the {.arg difference} that you want to be able to show."
    ), call)
  }
  fewer <- seq(max(2, floor(0.9 * n) - 100), n)
  as.integer(fewer[[which.max(reaches(fewer))]])
}

#' @export
print.mixchoice_confirmation <- function(x, ...) {
  test <- check_design(x)$test
  kind <- confirmation_kind(test)
  region <- x$model$region
  writeLines(strwrap(
    paste0("A test to show that the new blend is ", format_claim(test), ":"), getOption("width")
  ))
  blends <- round_blends(mixture_table(x$mixtures, region), region)
  print(`rownames<-`(blends, c("new", "current")), digits = 12)
  print_paragraph(
    kind$task(x$n_respondents, test), " The power is ", format_chance(x$power),
    " if the new blend is ", if (test$difference > 0) "ahead" else "behind", " by ",
    format_number(abs(test$difference), 2),
    if (test$difference == test$estimate) ", as the fit estimates", ". Given the fit's doubt",
    if (test$batch_variance > 0) " and the errors of one batch of each",
    ", the chance that the test succeeds is ", format_chance(x$chance), "."
  )
  invisible(x)
}
