#' Specify a model
#'
#' The utility of a mixture is a polynomial in its proportions. Order 1 has a term for each
#' ingredient, order 2 adds the product of each pair, and order 3 (the special cubic model) adds
#' the product of each triple.
#'
#' Choices reveal only differences in utility, so one linear coefficient cannot be estimated. The
#' *identified* form drops the last ingredient's term, and each other linear coefficient is then
#' its difference from that one. The *full* form keeps every term.
#'
#' With process variables, the mixture terms are followed by each variable's products with every
#' ingredient, then the products of pairs of variables, then the squares of the continuous ones, as
#' in Becerra and Goos (2023).
#'
#' A fixed ingredient has no terms. Under equalities, terms that depend on earlier ones are left out
#' with a message, and kept in the element `dropped`.
#'
#' @inheritParams sample_region
#' @param order 1, 2 or 3.
#' @param scale What the coefficients multiply where there are lower bounds: `"pseudo"` for
#'   L-pseudocomponents, as in Becerra and Goos (2021), or `"proportion"` for real proportions.
#' @param no_choice Whether every choice set also has a none option, of utility zero. All linear
#'   terms are then identified, and the I-criterion compares with that option.
#' @param full_cubic With order 3, whether to add the terms `a:b:(a-b)` before the triples.
#' @param terms Instead of an `order`, the names of the terms to have, in their order. Besides those
#'   that `model_terms()` shows there can be any product of up to three ingredients and any process
#'   variables, such as `"a^2"`, `"temperature"` or `"a:b:pack"`. The last ingredient's linear term
#'   is dropped for choices only if all linear terms are there. Terms that depend on each other
#'   are refused, and Becker's models take no powers of an ingredient.
#' @param current A current product, inside the region or not, as a named list if there are process
#'   variables. It gets a term of its own, `current`, which comes last and which a prior must cover:
#'   how much more it is liked than the nearest blend of the region, or than its own recipe if that
#'   is inside. Any alternative within 0.1% of every range of it is taken to be it. It is the
#'   default reference of choices, and a search makes it the `fixed_alternative` unless the rules
#'   hold it.
#' @return A `mixchoice_model`.
#' @family models
#' @export
#' @examples
#' model <- scheffe_model(c("mango", "blackcurrant", "lemon"), order = 3)
#' model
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

# NULL where the terms are listed instead.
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
      "Under {.code {model$region$equalities$label}}, these terms depend on the others and are left
       out: {enumerate(model$dropped)}."
    )
  }
  model
}

# Refuses a model whose terms this response cannot tell apart anywhere in the region.
check_estimable <- function(model, response, call) {
  run_engine("estimable", list(model = model_args(model, response)), call)
}

check_model <- function(model, arg = caller_arg(model), call = caller_env()) {
  check_object(
    model, "model", "a model from smooth_model(), scheffe_model() or becker_model()", arg, call
  )
}

#' @rdname scheffe_model
#' @param model A model from [smooth_model()], [scheffe_model()] or [becker_model()].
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
  errors <- if (is_smooth(x)) 0 else run_engine("accuracy", args, current_env())
  print_fields(
    region_fields(x$region),
    Terms = if (!is_smooth(x)) {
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
