#' Compare designs
#'
#' Scores designs for the same model on common draws, with a common reference and average.
#'
#' An efficiency is relative to the best design in the table on that criterion. At 0.8, a design
#' needs `1 / 0.8` times the respondents of the best one to be as precise.
#'
#' @param ... Designs, named as they should be labelled, or one list of them.
#' @param prior,reference,average As in [design_criteria()]. The defaults are those of the first
#'   design that has them.
#' @param per_set Whether efficiencies are for the same number of answers instead of the same
#'   number of respondents. This matters only if the designs differ in size.
#' @return A data frame with a row for each design: its name, its number of choice sets or runs, the
#'   columns of [design_criteria()], and `D_efficiency`, `I_efficiency` and `A_efficiency`.
#' @family judging designs
#' @export
#' @examples
#' compare_designs(paper_example("cocktail")$designs)
compare_designs <- function(..., prior = NULL, reference = NULL, average = NULL, per_set = FALSE) {
  call <- current_env()
  designs <- collect_designs(rlang::enquos(...), call)
  check_flag(per_set)
  common <- common_basis(designs, prior, reference, average, call)
  score <- function(design, name) {
    scores <- score_design(design, common$draws, common$criterion, call)
    warn_infinite(scores, design, common$draws, call, paste0("Design \"", name, "\""))
    as.data.frame(scores[c("D", "I", "A", "average_variance")])
  }
  sizes <- vapply(designs, design_sets, 1L)
  scores <- do.call(rbind, unname(Map(score, designs, names(designs))))
  table <- cbind(design = names(designs), n_sets = unname(sizes), scores)
  for (name in c("D", "I", "A")) {
    loss <- as_loss(table[[name]], name, common$criterion$average, designs[[1]])
    loss <- loss + if (per_set) log(sizes) else 0
    table[[paste0(name, "_efficiency")]] <- ifelse(is.finite(loss), exp(min(loss) - loss), 0)
  }
  names(table)[[2]] <- if (designs[[1]]$response == "choice") "n_sets" else "n_runs"
  table
}

# Criterion values on the scale where a difference is the logarithm of an efficiency.
as_loss <- function(value, name, average, design) {
  if (name == "D") {
    return(if (average == "log") value / n_terms(design$model, design$response) else value)
  }
  if (average == "log") value else log(value)
}

# A named list of designs from the quoted arguments of a function.
collect_designs <- function(quosures, call) {
  labels <- names(rlang::quos_auto_name(quosures))
  plain <- vapply(quosures, function(quosure) is.language(rlang::quo_get_expr(quosure)), TRUE)
  labels[!plain & !nzchar(names(quosures))] <- ""
  designs <- stats::setNames(lapply(quosures, rlang::eval_tidy), labels)
  if (length(designs) == 1 && rlang::is_bare_list(designs[[1]])) {
    designs <- designs[[1]]
  }
  if (length(designs) == 0) {
    abort("Give at least one design in {.arg ...}.", call)
  }
  labels <- rlang::names2(designs)
  labels <- ifelse(nzchar(labels), labels, paste("design", seq_along(designs)))
  names(designs) <- make.unique(labels, sep = " ")
  for (name in names(designs)) {
    check_design(designs[[name]], name, call)
  }
  designs
}

check_alike <- function(designs, part, what, cure, call) {
  odd <- !vapply(designs, function(x) isTRUE(all.equal(part(x), part(designs[[1]]))), TRUE)
  if (any(odd)) {
    abort(c(
      "{.val {names(designs)[odd][[1]]}} has another {what} than {.val {names(designs)[[1]]}}.",
      i = cure
    ), call)
  }
}

# The draws and the criterion on which several designs are judged.
common_basis <- function(designs, prior, reference, average, call) {
  check_alike(designs, function(x) x$response, "kind of response", "Compare like with like.", call)
  cure <- "{.code as_choice_design(design, model)} gives a design another model."
  check_alike(designs, function(x) x$model, "model", cure, call)
  first <- function(part, given, what, same = identity) {
    values <- Filter(Negate(is.null), lapply(designs, part))
    if (is.null(given) && length(unique(lapply(values, same))) > 1) {
      inform("The designs differ in their {what}; using that of {.val {names(values)[[1]]}}.")
    }
    given %||% if (length(values) > 0) values[[1]]
  }
  prior <- first(function(x) x$prior, prior, "prior", as.matrix)
  reference <- first(function(x) x$criterion$reference, reference, "reference")
  average <- first(function(x) x$criterion$average, average, "average")
  list(
    draws = design_draws(designs[[1]], prior, call),
    criterion = judging_criterion(designs[[1]], reference, average, call)
  )
}
