#' Choose a design criterion
#'
#' Each criterion summarises the information matrix \eqn{M} of a design, which has \eqn{r} rows,
#' over the draws of the prior. Lower is better. The strings `"I"`, `"D"` and `"A"` are short for
#' these functions with their defaults.
#'
#' | | aim | `average = "mean"` | `average = "log"` |
#' | --- | --- | --- | --- |
#' | I | precise predictions | `mean(tr(M^-1 W))` | `mean(log(tr(M^-1 W)))` |
#' | D | precise coefficients, jointly | `log(mean(det(M)^(-1/r)))` | `mean(-log(det(M)))` |
#' | A | precise coefficients, one by one | `mean(tr(M^-1))` | `mean(log(tr(M^-1)))` |
#'
#' \eqn{W} is the [moments_matrix()].
#'
#' @param reference Choices reveal only differences in utility, so the I-criterion measures how
#'   precisely each mixture is compared with a reference:
#'   * `"last"`: the last ingredient's vertex, as in Becerra and Goos (2021). The best design then
#'     depends on which ingredient is listed last.
#'   * `"average"`: the average utility over the region, which treats all ingredients alike.
#'   * `NULL`: `"last"`, or `"average"` where upper bounds or constraints cut that vertex off.
#'   * An ingredient's name: its vertex, the mixture with all others at their lower bounds. It is
#'     used even if it is cut off.
#'   * A mixture of the region in real proportions, such as the current product.
#'
#'   Process variables are at their centre unless the mixture, as a list, gives them. A model with a
#'   none option takes no reference.
#' @param average `"mean"` is the definition of Becerra and Goos (2021). `"log"` is less moved by
#'   extreme draws; it is what opdesmixr optimises.
#' @return A `mixchoice_criterion`.
#' @export
#' @examples
#' criterion_i(reference = "average")
#' criterion_i(reference = c(mango = 0.5, blackcurrant = 0.3, lemon = 0.2))
#' criterion_d(average = "log")
#' criterion_a()
criterion_i <- function(reference = NULL, average = "mean") {
  new_criterion("I", check_average(average), check_reference(reference))
}

#' @rdname criterion_i
#' @export
criterion_d <- function(average = "mean") {
  new_criterion("D", check_average(average))
}

#' @rdname criterion_i
#' @export
criterion_a <- function(average = "mean") {
  new_criterion("A", check_average(average))
}

criterion_names <- c("D", "I", "A")

# A NULL reference leaves the choice to the model and the response.
new_criterion <- function(name, average = "mean", reference = NULL) {
  new_object("criterion", name = name, average = average, reference = reference)
}

as_criterion <- function(criterion, call = caller_env()) {
  if (rlang::is_string(criterion) && criterion %in% c(criterion_names, tolower(criterion_names))) {
    return(new_criterion(toupper(criterion)))
  }
  what <- "\"I\", \"D\", \"A\" or a criterion such as criterion_i()"
  check_object(criterion, "criterion", what, call = call)
}

check_average <- function(average, call = caller_env()) {
  check_choice(average, c("mean", "log"), call = call)
}

# Criterion values on the scale where a difference is the logarithm of an efficiency.
as_loss <- function(value, name, average, design) {
  if (name == "D") {
    return(if (average == "log") value / n_terms(design$model, design$response) else value)
  }
  if (average == "log") value else log(value)
}

format_average <- function(average) {
  c(mean = "mean over the draws", log = "mean of the log over the draws")[[average]]
}

#' @export
print.mixchoice_criterion <- function(x, ...) {
  writeLines(paste0(x$name, "-criterion"))
  print_fields(
    Average = format_average(x$average),
    Reference = if (x$name == "I") format_reference(x$reference %||% "last")
  )
  invisible(x)
}
