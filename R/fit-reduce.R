#' Test terms, and leave out those that add little
#'
#' `anova()` compares nested fits. `drop1()` tests each term that could be left out.
#' `reduce_model()` leaves out the least significant one and refits, until all are significant.
#'
#' @section Nested fits:
#' Each model is tested against the next smaller one with a likelihood ratio test. Where Firth's
#' penalty or clustered standard errors make that test invalid, Wald's test of the added terms is
#' used instead. The larger model may also add `random` coefficients, `position` or `by`, but it may
#' not add segments. Fits to a measured response are compared by F-tests, and a single such fit
#' gives its analysis of variance table.
#'
#' @section Leaving out terms:
#' The linear terms always stay, since without one the response would have to be zero at its vertex.
#' So does any term that a higher one contains: `a:b` stays while `a:b:c` does. The products of the
#' ingredients with a process variable stay while its square does, because together they make up its
#' linear term. The terms for the levels of a categorical variable are tested and left out together.
#'
#' The tests are those of `anova()`. For least squares, `drop1()` equals that of [stats::lm()] with
#' `test = "F"`. For choices, `reduce_model()` ranks the terms by Wald's test and then tests the
#' weakest as `drop1()` would.
#'
#' The reduced fit's tests and intervals are too optimistic, since its terms were chosen for looking
#' large. A smooth fit, or any other with a prior, is refused.
#'
#' @param fit,object A [fit][mixchoice_fit] of a polynomial.
#' @param ... For `anova()`, further fits to the same data. Otherwise it must be empty, except that
#'   `drop1()` ignores a `test`.
#' @param alpha A term is left out if its p-value is above this.
#' @param keep The names of terms to keep whatever their tests say.
#' @param scope The terms to test, as names or a formula. The default is all that could be left out.
#' @return `reduce_model()` returns the fit of the smaller model. Its element `reduction` has each
#'   `term` that was left out, in order, with its `p_value`. The others return an `anova` table.
#'   That of `anova()` starts with the smallest model.
#' @concept analysis
#' @order 1
#' @export
#' @examples
#' model <- scheffe_model(c("flour", "sugar", "butter"), order = 3)
#' runs <- as.data.frame(mixture_design(model, n_runs = 16, seed = 1))
#' runs$simulated <- with(runs, 2 * flour + sugar + 4 * flour * butter + rnorm(16, sd = 0.1))
#' fit <- fit_mixture(runs, model, "simulated")
#' drop1(fit)
#' anova(reduce_model(fit), fit)
reduce_model <- function(fit, ..., alpha = 0.1, keep = NULL) {
  call <- current_env()
  check_dots_empty(...)
  check_reducible(fit, "fit", call)
  check_probability(alpha)
  check_known(check_labels(keep), model_terms(fit$model, TRUE), "keep", "the model's terms", call)
  dropped <- fit$reduction %||% data.frame(term = character(), p_value = numeric())
  repeat {
    groups <- Filter(function(terms) !any(terms %in% keep), optional_terms(fit))
    if (length(groups) == 0) {
      break
    }
    p_values <- vapply(groups, wald_p_value, 1, fit, call)
    weakest <- groups[which.max(p_values)]
    step <- without_terms(weakest[[1]], fit, call)
    p_value <- step$table[[2, ncol(step$table)]]
    if (!isTRUE(p_value > alpha)) {
      break
    }
    fit <- step$fit
    dropped <- rbind(dropped, data.frame(term = names(weakest), p_value = p_value))
  }
  fit$reduction <- dropped
  fit
}

#' @rdname reduce_model
#' @importFrom stats drop1
#' @export
drop1.mixchoice_fit <- function(object, scope, ...) {
  call <- current_env()
  do.call(warn_unused, list(...)[rlang::names2(list(...)) != "test"])
  check_reducible(object, "object", call)
  groups <- optional_terms(object)
  if (!missing(scope)) {
    what <- "the terms that could be left out"
    is_formula <- rlang::is_formula(scope) && !"." %in% all.vars(scope)
    scope <- check_labels(if (is_formula) labels(stats::terms(scope)) else scope, "scope", call)
    check_known(scope, names(groups), "scope", what, call)
    groups <- groups[scope]
  }
  steps <- lapply(groups, without_terms, object, call)
  table <- fit_kind(object)$deletions(object, steps)
  rownames(table) <- c("<none>", names(groups))
  heading <- c(
    "Single term deletions",
    "The linear terms stay, and so do those that a higher term contains.\n",
    if (length(groups) == 0) "So there is no term to test.\n"
  )
  structure(table, heading = heading, class = c("anova", "data.frame"))
}

check_reducible <- function(fit, arg, call) {
  if (!fit_kind(check_fit(fit, arg, call))$is_testable) {
    abort(untestable_ratings(list(fit)) %||% c(
      "A smooth fit, or one with a {.arg prior}, has no tests of its terms.",
      i = "Its prior already shrinks the effects that the data do not support."
    ), call)
  }
  if (fit_surface(fit)$df == 0) {
    abort("{.arg {arg}} has as many terms as runs, so nothing is left to test them against.", call)
  }
  fit_data(fit, call)
}

# A term with a random coefficient has to stay.
optional_terms <- function(fit) {
  named <- if (is_choice_fit(fit)) fit$arguments$random
  Filter(function(terms) !any(terms %in% named), droppable_terms(fit$model))
}

# The smaller `fit`, and the `table` of its test against the whole one.
without_terms <- function(terms, fit, call) {
  changes <- list(fit, model = model_without(fit$model, terms, call))
  # If the number of segments was selected by BIC, the smaller fit keeps that number.
  changes$segments <- if (!is.null(fit$selection)) length(fit_population(fit)$sizes)
  smaller <- quietly_read(do.call(stats::update, changes))
  list(fit = smaller, table = fit_kind(fit)$compare(list(smaller, fit), call)$table)
}

# The p-value of Wald's test that the terms are zero in every segment or group.
wald_p_value <- function(terms, fit, call) {
  surface <- fit_surface(fit)
  size <- n_terms(surface$model, surface$response)
  offsets <- size * (seq_len(max(1, length(fit_population(fit)$sizes))) - 1)
  rows <- outer(match(terms, term_names(surface$model, surface$response)), offsets, `+`)
  wald_test(surface, surface$estimate[c(rows)], surface$root[rows, , drop = FALSE], call)$`Pr(>F)`
}

print_reduction <- function(fit) {
  if (NROW(fit$reduction) > 0) {
    print_paragraph(
      "reduce_model() left out ", enumerate(fit$reduction$term), ". The other terms were selected ",
      "with the same data, so these tests and standard errors are too optimistic."
    )
  } else if (!is.null(fit$reduction)) {
    print_paragraph(
      "reduce_model() left out no term. Had it done so, the tests would have been too optimistic."
    )
  }
}
