#' Compare designs
#'
#' Scores several designs for one model, with the same prior draws, reference and kind of average.
#' Efficiencies are relative to the best design in the table: one of 0.8 needs `1 / 0.8` times as
#' many respondents to be as precise.
#'
#' Blocks are ignored, with two exceptions. They matter under a
#' [mixed or latent-class prior][prior_mixed]. And if one of the designs is from
#' `mixture_design(n_blocks =)`, every design is scored with an effect for each of its own blocks.
#'
#' @param ... Designs, named as they should be labelled, or one list of them.
#' @param prior,reference,average As in [design_criteria()]. The defaults are those of the first
#'   design that has them.
#' @param per_set Whether efficiencies are for the same total number of answers, instead of one
#'   answer to every set. This matters only if the designs differ in size.
#' @param n_respondents A number of respondents for which to compare the [design_regret()] too.
#' @param sigma As in [design_regret()]. The default is that of the first design that has one, or 1.
#' @return A data frame with a row for each design: its name, its number of choice sets or runs, the
#'   columns of [design_criteria()], and `D_efficiency`, `I_efficiency` and `A_efficiency`. With
#'   `n_respondents` it also has `regret`, `regret_se` and `prefer_best`, which are simulated from
#'   the same true coefficients for all designs. These three always take account of blocks, and are
#'   not affected by `per_set`.
#' @concept judging designs
#' @export
#' @examples
#' compare_designs(paper_example("cocktail")$designs, n_respondents = 30)
compare_designs <- function(..., prior = NULL, reference = NULL, average = NULL, per_set = FALSE,
                            n_respondents = NULL, sigma = NULL) {
  call <- current_env()
  designs <- with_common_limit(collect_designs(rlang::enquos(...), call))
  check_flag(per_set)
  if (!is.null(sigma) && is.null(n_respondents)) {
    abort("{.arg sigma} only affects the regret, which needs {.arg n_respondents}.", call)
  }
  common <- common_basis(designs, prior, reference, average, call, !is.null(n_respondents))
  designs <- lapply(designs, analysed_with, common$aligned)
  score <- function(design, name) {
    scores <- common$scores[[name]] %||% score_design(design, common$draws, common$criterion, call)
    scores$se <- NULL
    criteria_table(design, scores, common$draws, call, paste0("Design \"", name, "\""))
  }
  sizes <- vapply(designs, design_sets, 1L)
  scores <- do.call(rbind, unname(Map(score, designs, names(designs))))
  table <- cbind(design = names(designs), n_sets = unname(sizes), scores)
  size <- n_parameters(designs[[1]], common$draws)
  for (name in criterion_names) {
    loss <- as_loss(table[[name]], name, common$criterion$average, size)
    loss <- loss + if (per_set) log(sizes) else 0
    table[[paste0(name, "_efficiency")]] <- ifelse(is.finite(loss), exp(min(loss) - loss), 0)
  }
  names(table)[[2]] <- design_response(designs[[1]])$size_arg
  if (is.null(n_respondents)) {
    return(table)
  }
  cbind(table, compare_regrets(designs, common$prior, n_respondents, sigma, call))
}

compare_regrets <- function(designs, prior, n_respondents, sigma, call) {
  n <- check_count(n_respondents, max(vapply(designs, least_respondents, 1)), call = call)
  own <- unlist(lapply(designs, function(design) design$criterion$sigma))
  sigma <- check_sigma(sigma %||% c(own, 1)[[1]], call)
  prior <- design_prior(designs[[1]], prior, call)
  table <- do.call(rbind, lapply(unname(designs), function(design) {
    simulate_regret(design, prior, n, sigma, call, count_blocks(design), warn = FALSE)
  }))
  data.frame(regret = table$regret, regret_se = table$se, prefer_best = table$prefer_best)
}
