#' Specify a model
#'
#' Models the [utility][mixchoice-package] of a mixture, or a measured response, as a polynomial in
#' its proportions. Order 1 has a term for each ingredient, order 2 adds the product of each pair,
#' and order 3 (the special cubic model) that of each triple. [smooth_model()] assumes no shape.
#'
#' Choices reveal only differences in utility, so one linear coefficient cannot be estimated. The
#' *identified* form of the model drops the last ingredient's term, and the other linear
#' coefficients are differences from it. The *full* form keeps every term.
#'
#' With process variables, the mixture terms are followed by each variable's products with every
#' ingredient, then the products of pairs of variables, then the squares of the continuous ones, as
#' in Becerra and Goos (2023).
#'
#' A fixed ingredient has no terms. If the region has equality constraints, any term that is a
#' linear combination of earlier terms is left out with a message, and listed in the element
#' `dropped`.
#'
#' @inheritParams sample_region
#' @param order 1, 2 or 3.
#' @param scale The scale of the ingredients in the model, which matters if they have lower bounds:
#'   `"pseudo"` for [L-pseudocomponents][to_pseudo], as in Becerra and Goos (2021), or
#'   `"proportion"` for real proportions.
#' @param no_choice Whether every choice set also has a none option, with which a respondent rejects
#'   all its mixtures. Its utility is zero. All linear terms are then identified, and the
#'   I-criterion is for utilities relative to that option.
#' @param full_cubic With order 3, whether to add the terms `a:b:(a-b)` before the triples.
#' @param terms Instead of an `order`, the names of the model's terms, in the order that you want
#'   them. Besides those that `model_terms()` shows, there can be any product of up to three
#'   ingredients and any process variables, such as `"a^2"`, `"temperature"` or `"a:b:pack"`. For
#'   choices, the last ingredient's linear term is dropped only if all linear terms are listed.
#'   Linearly dependent terms are an error, and Becker's models cannot have powers of an ingredient.
#' @param current The recipe of an existing product to compare the blends with, as a named list if
#'   there are process variables. It may lie outside the region. The model gets a last term,
#'   `current`, which a prior must also cover. Its coefficient is the product's utility minus that
#'   of the nearest blend in the region, which is its own recipe if that is inside.
#'
#'   An alternative counts as the current product if it matches it to within 0.1% of the range of
#'   every ingredient and process variable. For choices, the product is the default reference. A
#'   search makes it the `fixed_alternative` of [design_rules()], unless the rules already include
#'   it.
#' @return A `mixchoice_model`.
#' @references
#' Scheffé, H. (1958). Experiments with mixtures. *Journal of the Royal Statistical Society B*, 20,
#' 344-360.
#'
#' Becker, N. G. (1968). Models for the response of a mixture. *Journal of the Royal Statistical
#' Society B*, 30, 349-358.
#'
#' Becerra, M. and Goos, P. (2023). Bayesian D- and I-optimal designs for choice experiments
#' involving mixtures and process variables. *Food Quality and Preference*, 110, 104928.
#' @export
#' @examples
#' model <- scheffe_model(c("mango", "blackcurrant", "lemon"), order = 3)
#' model_terms(model, full = TRUE)
#' scheffe_model(3, terms = c("x1", "x2", "x3", "x1:x2"))
#' becker_model(3, order = 2, type = "ratio")
scheffe_model <- function(region, order, scale = "pseudo", no_choice = FALSE, full_cubic = FALSE,
                          terms = NULL, current = NULL) {
  region <- as_region(region)
  order <- check_order(order, terms)
  if (check_flag(full_cubic) && !identical(order, 3L)) {
    abort("{.code full_cubic = TRUE} needs {.code order = 3} and no {.arg terms}.", current_env())
  }
  new_model(region, order, "product", scale, no_choice, full_cubic, terms, current, current_env())
}

#' @rdname scheffe_model
#' @param type For `becker_model()`, which of Becker's (1968) homogeneous functions replaces the
#'   product of `k` ingredients: their `"minimum"` (his H1), the `"ratio"` of their product to their
#'   sum to the power `k - 1` (H2), or the `k`-th `"root"` of their product (H3). These suit an
#'   ingredient that only dilutes the others.
#' @export
becker_model <- function(region, order, type = "minimum", scale = "pseudo", no_choice = FALSE,
                         terms = NULL, current = NULL) {
  region <- as_region(region)
  order <- check_order(order, terms)
  types <- c(H1 = "minimum", H2 = "ratio", H3 = "root")
  type <- c(types, stats::setNames(nm = types))[[check_choice(type, c(types, names(types)))]]
  new_model(region, order, type, scale, no_choice, FALSE, terms, current, current_env())
}

# Returns NULL if the model is given by its `terms` instead.
check_order <- function(order, terms, call = caller_env()) {
  if (is.null(terms)) {
    return(check_count(order, 1, 3, call = call))
  }
  if (!missing(order) && !is.null(order)) {
    warn("{.arg order} is ignored: the model has only the given {.arg terms}.")
  }
  NULL
}

new_model <- function(region, order, blend, scale, no_choice, full_cubic, terms, current, call) {
  terms <- if (is.null(terms)) {
    standard_terms(region, order, blend, full_cubic, call)
  } else {
    parse_terms(terms, region, blend, call)
  }
  terms$name <- check_names(name_terms(terms, region), "terms", call)
  model <- new_object(
    "model",
    region = region, order = order, blend = blend, terms = terms, scale = check_scale(scale, call),
    no_choice = check_flag(no_choice, call = call)
  )
  for (earlier in region_history(region$earlier)) {
    check_defined(model, earlier, "earlier", call)
  }
  if (!is.null(region$equalities)) {
    model <- drop_dependent_terms(model, call)
  }
  check_estimable(model, "measured", call)
  if (is.null(current)) model else with_current(model, current, call)
}

drop_dependent_terms <- function(model, call) {
  found <- run_engine("dependent", list(model = model_args(model, "measured")), call)
  names <- model$terms$name
  unit <- stats::setNames(round(found$unit, 10), names[seq_along(found$unit)])
  model$unit <- unit[unit != 0]
  model$dropped <- names[found$terms]
  model$terms <- take_terms(model$terms, !names %in% model$dropped)
  if (length(model$dropped) > 0) {
    inform(
      "Under {.code {model$region$equalities$label}}, these terms are linear combinations of the
       others and are left out: {enumerate(model$dropped)}."
    )
  }
  model
}

# Refuses a model that no design in the region could identify, for this response.
check_estimable <- function(model, response, call) {
  run_engine("estimable", list(model = model_args(model, response)), call)
}

check_model <- function(model, arg = caller_arg(model), call = caller_env()) {
  check_object(
    model, "model", "a model from smooth_model(), scheffe_model() or becker_model()", arg, call
  )
}

#' @rdname scheffe_model
#' @param model A [polynomial][scheffe_model] or [smooth][smooth_model] model.
#' @param full Whether to use the full form instead of the identified one.
#' @return `model_terms()` returns the names of the terms, in the order of the coefficients.
#' @export
model_terms <- function(model, full = FALSE) {
  check_model(model)
  term_names(model, if (check_flag(full)) "measured" else "choice")
}

#' @export
format.mixchoice_model <- function(x, ...) {
  paste0(
    format_terms(x), if (x$no_choice) ", with a none option",
    if (!is.null(x$current)) ", with a current product"
  )
}

#' @export
print.mixchoice_model <- function(x, ...) {
  writeLines(paste("Model:", format(x)))
  args <- list(model = model_args(x, "choice"))
  errors <- if (has_coefficients(x)) run_engine("accuracy", args, current_env()) else 0
  print_fields(
    region_fields(x$region),
    Terms = if (has_coefficients(x)) {
      paste0(enumerate(model_terms(x)), " (", n_terms(x, "choice"), " identified by choices)")
    },
    Dropped = if (length(x$dropped) > 0) enumerate(x$dropped),
    Current = if (!is.null(x$current)) format_point(x$current$point, x$region),
    Moments = if (errors[[1]] > 0) {
      paste0("numerical, with standard errors of up to ", signif(100 * sqrt(sum(errors^2)), 1), "%")
    }
  )
  invisible(x)
}
