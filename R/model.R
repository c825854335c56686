#' Specify a Scheffé model
#'
#' The utility of a mixture is a polynomial in its proportions. Order 1 has a term for each
#' ingredient, order 2 adds the product of each pair, and order 3 (the special cubic model) adds
#' the product of each triple.
#'
#' Choices reveal only differences in utility, so one linear coefficient cannot be estimated. The
#' *identified* form drops the last ingredient's term, and each other linear coefficient is then
#' its difference from that one. The *full* form keeps every term.
#'
#' @inheritParams sample_region
#' @param order 1, 2 or 3.
#' @param scale What the coefficients multiply where there are lower bounds: `"pseudo"` for
#'   L-pseudocomponents, as in Becerra and Goos (2021), or `"proportion"` for real proportions.
#'   Both describe the same utilities.
#' @return A `mixchoice_model`, with elements `region`, `order` and `scale`.
#' @family models
#' @export
#' @examples
#' model <- scheffe_model(c("mango", "blackcurrant", "lemon"), order = 3)
#' model
#' model_terms(model, full = TRUE)
scheffe_model <- function(region, order, scale = "pseudo") {
  model <- new_object(
    "model",
    region = as_region(region), order = check_count(order, 1, 3), scale = check_scale(scale)
  )
  if (n_terms(model, "measured") > max_terms) {
    abort(c(
      "This model has {format_count(n_terms(model, 'measured'))} terms, whose information matrices
       would not fit in memory. The limit is {format_count(max_terms)}.",
      i = "Use a lower {.arg order} or fewer ingredients."
    ), current_env())
  }
  model
}

check_model <- function(model, arg = caller_arg(model), call = caller_env()) {
  check_object(model, "model", "a model from scheffe_model()", arg, call)
}

n_terms <- function(model, response) {
  sum(choose(length(model$region$ingredients), seq_len(model$order))) - (response == "choice")
}

#' @rdname scheffe_model
#' @param model A [scheffe_model()].
#' @param full Whether to use the full form instead of the identified one.
#' @return `model_terms()` returns the names of the terms, in the order of the coefficients.
#' @export
model_terms <- function(model, full = FALSE) {
  ingredients <- check_model(model)$region$ingredients
  products <- function(size) utils::combn(ingredients, size, paste, collapse = ":")
  terms <- unlist(lapply(seq_len(min(model$order, length(ingredients))), products))
  if (check_flag(full)) terms else terms[-length(ingredients)]
}

#' @export
format.mixchoice_model <- function(x, ...) {
  order <- min(x$order, length(x$region$ingredients))
  scales <- c(pseudo = " in pseudocomponents", proportion = " in real proportions")
  paste0(
    c("first-order", "second-order", "special cubic")[[order]], " Scheff\u00e9 model",
    if (any(x$region$lower > 0)) scales[[x$scale]]
  )
}

#' @export
print.mixchoice_model <- function(x, ...) {
  writeLines(paste("A", format(x)))
  print_fields(
    Ingredients = format(x$region),
    Terms = paste0(enumerate(model_terms(x)), " (", n_terms(x, "choice"), " identified by choices)")
  )
  invisible(x)
}

#' The moments matrix of a model
#'
#' The matrix \eqn{W = \int (f(x) - c)(f(x) - c)' dx} of the I-criterion, computed exactly. Here
#' \eqn{f(x)} holds the model's terms and \eqn{c} is their value at the reference. The integral
#' is over the pseudocomponents, and is not divided by the region's volume, \eqn{1 / (q - 1)!}.
#'
#' @inheritParams scheffe_model
#' @inheritParams criterion_i
#' @param full Whether to use the full form, as for a measured response. Then \eqn{c = 0}, and
#'   there is no reference.
#' @return A symmetric matrix with a row and a column for each term.
#' @family models
#' @export
#' @examples
#' moments_matrix(scheffe_model(3, order = 2))
moments_matrix <- function(model, reference = "last", full = FALSE) {
  check_model(model)
  response <- if (check_flag(full)) "measured" else "choice"
  reference <- if (!missing(reference)) check_reference(reference)
  reference <- resolve_reference(reference, model, response, current_env())
  args <- c(model_args(model, response), list(reference = reference$point))
  term_matrix(run_engine(engine_moments, args, current_env()), model, response)
}

term_matrix <- function(values, model, response) {
  terms <- model_terms(model, full = response == "measured")
  matrix(values, length(terms), dimnames = list(terms, terms))
}
