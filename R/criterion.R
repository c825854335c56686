#' Choose a design criterion
#'
#' `criterion_best()` is for finding the best blend. The others summarise the
#' \eqn{r \times r}{r x r} information matrix \eqn{M} of a design, averaged over the prior's draws.
#' Lower is better. `"best"`, `"I"`, `"D"` and `"A"` are short for these functions with their
#' defaults.
#'
#' | | aim | `average = "mean"` | `average = "log"` |
#' | --- | --- | --- | --- |
#' | I | precise predictions | `mean(tr(M^-1 W))` | `mean(log(tr(M^-1 W)))` |
#' | D | precise coefficients, jointly | `log(mean(det(M)^(-1/r)))` | `mean(-log(det(M)))` |
#' | A | precise coefficients, one by one | `mean(tr(M^-1))` | `mean(log(tr(M^-1)))` |
#'
#' \eqn{W} is the [moments_matrix()].
#'
#' @section The best blend:
#' `criterion_best()` is the expected [regret][mixchoice-package], over the prior and the answers.
#' The design concentrates on the blends that could turn out best, but keeps every coefficient
#' estimable. If a narrow prior is wrong, the design does worse than a D-optimal one. So make the
#' prior as wide as your uncertainty, or leave it out.
#'
#' The design's `value` is its [design_regret()]. Its `starts` and `history` have the values of the
#' smooth approximation that the search minimises.
#'
#' @param reference Choices reveal only differences in [utility][mixchoice-package], so the
#'   I-criterion is the average variance of the difference between each mixture and a reference.
#'   That can be:
#'   * `"last"`: the last ingredient's vertex, as in Becerra and Goos (2021). The best design then
#'     depends on which ingredient is listed last.
#'   * `"average"`: the average utility over the region, which treats all ingredients alike.
#'   * `NULL`: `"last"`, but `"average"` for a [smooth_model()], or if upper bounds or constraints
#'     put that vertex outside the region.
#'   * An ingredient's name: its vertex, the mixture with all others at their lower bounds. It is
#'     used even if it is outside the region.
#'   * A mixture of the region in real proportions.
#'   * `"current"`: the model's current product. If the model has one, this is the default.
#'
#'   Process variables are at their centre, unless you give the mixture as a list that includes
#'   them. A model with a none option takes no reference.
#' @param average How to average over the draws. `"mean"` is the definition of Becerra and Goos
#'   (2021). `"log"` is less sensitive to extreme draws, and is what the opdesmixr package
#'   optimises.
#' @param n_respondents The number of respondents in the study. Each rates every run, or answers one
#'   of the `n_blocks` blocks of [choice_design()]. If you will split the design afterwards with
#'   [block_design()], give the number of respondents for each block. A rough figure will do.
#' @param sigma For a measured response, the standard deviation of one measurement, in the units of
#'   the prior. The best blend is the one with the highest response.
#' @return A `mixchoice_criterion`.
#' @export
#' @examples
#' criterion_best(n_respondents = 30)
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

#' @rdname criterion_i
#' @export
criterion_best <- function(n_respondents = 50, sigma = 1) {
  criterion <- new_criterion("best")
  criterion$n_respondents <- check_count(n_respondents)
  criterion$sigma <- check_sigma(sigma)
  criterion
}

check_sigma <- function(sigma, call = caller_env()) {
  if (!is_number(sigma) || sigma < 1e-30 || sigma > 1e30) {
    abort_must(sigma, "a number from 1e-30 to 1e30", "sigma", call)
  }
  as.double(sigma)
}

# Whether the criterion is the regret, which is simulated. The others are functions of the
# information matrix.
is_regret <- function(criterion) {
  !is.null(criterion$n_respondents)
}

# The criteria that have a column in every table of scores.
criterion_names <- c("D", "I", "A")

# With a NULL reference, the default for the model and the response is used.
new_criterion <- function(name, average = "mean", reference = NULL) {
  new_object("criterion", name = name, average = average, reference = reference)
}

as_criterion <- function(criterion, call = caller_env()) {
  if (rlang::is_string(criterion) && criterion %in% c(criterion_names, tolower(criterion_names))) {
    return(new_criterion(toupper(criterion)))
  }
  if (rlang::is_string(criterion) && tolower(criterion) == "best") {
    return(criterion_best())
  }
  what <- "\"I\", \"D\", \"A\", \"best\" or a criterion such as criterion_i()"
  check_object(criterion, "criterion", what, call = call)
}

check_average <- function(average, call = caller_env()) {
  check_choice(average, c("mean", "log"), call = call)
}

# A simulated regret can be zero, which has no logarithm.
negligible_regret <- 1e-9

# Criterion values on the scale where a difference is the logarithm of an efficiency.
# `size` is the number of parameters.
as_loss <- function(value, name, average, size) {
  if (name == "D") {
    return(if (average == "log") value / size else value)
  }
  if (average == "log") value else log(value + if (name == "best") negligible_regret else 0)
}

format_average <- function(average) {
  c(mean = "mean over the draws", log = "mean of the log over the draws")[[average]]
}

#' @export
print.mixchoice_criterion <- function(x, ...) {
  if (is_regret(x)) {
    writeLines("Criterion for the best blend")
    print_fields(Respondents = format_count(x$n_respondents), Sigma = if (x$sigma != 1) x$sigma)
    return(invisible(x))
  }
  writeLines(paste0(x$name, "-criterion"))
  print_fields(
    Average = format_average(x$average),
    Reference = if (x$name == "I") {
      if (is.null(x$reference)) "the default for the model" else format_reference(x$reference)
    }
  )
  invisible(x)
}
