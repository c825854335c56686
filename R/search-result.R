# Converting the outcome of a search to a design.

searched_design <- function(outcome, plan, args, ending) {
  starts <- as.integer(outcome$starts)
  first <- plan$goals[[1]]
  region <- ruled_model(first$model, plan$rules)$region
  points <- obey_rules_exactly(exact_points(outcome$mixtures, region), region, plan)
  design <- new_design(
    mixture_array(points, region, plan$n_alts), first$model, plan$response, first$prior
  )
  design["rules"] <- list(plan$rules)
  design["goals"] <- list(if (length(plan$goals) > 1) plan$goals)
  design$criterion <- plan$criterion
  design$search <- list(
    method = if (args$method == "exchange") "exchange" else "auto",
    seed = args$seed, n_starts = args$n_starts, ending = ending,
    best_start = as.integer(outcome$best_start),
    starts = data.frame(
      start = starts,
      value = outcome$values[cumsum(outcome$lengths)],
      rounds = as.integer(outcome$lengths - 1),
      converged = outcome$converged == 1
    ),
    history = data.frame(
      start = rep(starts, outcome$lengths),
      round = sequence(outcome$lengths) - 1L,
      value = outcome$values
    )
  )
  if (plan$n_blocks > 1) {
    design$blocks <- plan$blocks %||% plan_blocks(plan, NULL, NULL)
    design$search$n_blocks <- plan$n_blocks
    design$block_effects <- if (plan_response(plan)$block_effects) TRUE
  }
  if (!is.null(plan$result)) {
    design[names(plan$result)] <- plan$result
    class(design) <- c("mixchoice_round", class(design))
  }
  design
}

#' Recover the design of the latest search
#'
#' After an interrupt (Ctrl-C or Esc), this is the best design that the search had found. Pass it
#' to [search_control()] as `start` to go on from there.
#'
#' @return A [mixchoice_design].
#' @export
#' @examples
#' choice_design(scheffe_model(3, order = 1), c(1, 0.5), n_sets = 3, seed = 1)
#' last_design()
last_design <- function() {
  if (is.null(the$last_design)) {
    abort(c(
      "There is no design to recover.",
      i = "No search has run in this R session, or the latest was interrupted before it had one."
    ), current_env())
  }
  score_last_design(current_env())
}

# The criterion value is computed from the design only when it is asked for, so that an interrupt
# does not have to wait for it.
score_last_design <- function(call, threads = NULL) {
  design <- the$last_design
  if (is.null(design$value)) {
    value <- objective_value(design, call, threads)
    design$value <- as.vector(value)
    design$search$doubt <- attr(value, "doubt")
    design$forecast <- attr(value, "forecast")
    if (!is.finite(value) && !any_open(design)) {
      abort_engine("singular", call)
    }
    if (!is.finite(value)) {
      warn(c(
        "Some draws of this prior make choices so certain that the design's value is {.code Inf}.",
        i = "Narrow the prior, or give it an {.arg n_draws} to design for exactly that many draws."
      ))
    }
    the$last_design <- design
  }
  design
}
