#' Find an optimal design for a measured response
#'
#' For an ordinary mixture experiment, to be analysed by [fit_mixture()]. Its measurements have
#' independent errors of equal variance. The model keeps all its linear terms (the full form).
#' Predictions are absolute, so the I-criterion takes no reference. Variances are in units of the
#' error variance.
#'
#' @param model A [polynomial][scheffe_model] or [smooth][smooth_model] model. `mixture_design()`
#'   also takes a list of them; see [choice_design()].
#' @inheritParams choice_design
#' @param criterion,rules,weights,n_starts,seed,control As in [choice_design()].
#' @param n_runs The number of runs. A polynomial model needs at least as many runs as it has terms.
#' @param prior A [prior] in the units of the response. Only [criterion_best()] and
#'   [design_regret()] use it. Without one, `"best"` uses [prior_vague()], with a message.
#' @param n_blocks The number of blocks, such as days or batches, each of which shifts the response.
#'   The search then allows for their effects, which sum to zero as in [fit_mixture()], and the
#'   criterion covers only the other terms. Blocks are as equal in size as possible. Runs in
#'   `fixed_sets` keep their blocks, or are all put in the first block if they have none, which new
#'   runs fill up if necessary. The other new runs are divided among the remaining blocks, or among
#'   all blocks if none remain.
#' @param block_sd Makes the blocks random, with this standard deviation relative to that of a run.
#'   Every criterion is then that of generalised least squares. With `per_block` in
#'   [design_rules()] the blocks are the whole plots of a split plot, and the default is 1. The best
#'   design changes little with it. Fit such runs with `fit_mixture(random = "block")`.
#' @return A [mixchoice_design], which can be judged and plotted like a choice design.
#' @references
#' Goos, P. and Jones, B. (2011). *Optimal Design of Experiments: A Case Study Approach*. Wiley.
#' @export
#' @examples
#' model <- scheffe_model(c("flour", "sugar", "butter"), order = 2)
#' mixture_design(model, n_runs = 8, criterion = "D", seed = 1)
#'
#' # A split plot: the oven is set once for each bake of four.
#' baked <- mixture_region(c("flour", "sugar", "butter"), process = list(oven = c(160, 220)))
#' rules <- design_rules(per_block = "oven")
#' mixture_design(scheffe_model(baked, 2), 24, rules = rules, n_blocks = 6, seed = 1)
#'
#' lattice <- rbind(diag(3), (1 - diag(3)) / 2)
#' design_criteria(as_mixture_design(lattice, model))
mixture_design <- function(model, n_runs, criterion = "I", ..., rules = NULL, weights = NULL,
                           n_starts = NULL, seed = NULL, control = search_control(), prior = NULL,
                           n_blocks = 1, block_sd = NULL) {
  check_dots_empty(..., hint = dots_hint)
  criterion <- as_criterion(criterion)
  scenarios <- check_scenarios(model, prior, weights, "measured", criterion, current_env())
  n_runs <- check_count(n_runs)
  n_blocks <- check_count(n_blocks, max = n_runs)
  job <- new_job(scenarios, "measured", n_runs, 1L, criterion, rules, n_blocks)
  job$block_sd <- check_block_sd(block_sd, n_blocks, "give {.arg n_blocks} too", current_env())
  search_design(job, n_starts, seed, control, current_env())
}

#' @rdname mixture_design
#' @param x A data frame or matrix with a row for each run. It is read as by [as_choice_design()].
#' @inheritParams as_choice_design
#' @export
as_mixture_design <- function(x, model, scale = "proportion", block_sd = NULL) {
  call <- current_env()
  check_model(model)
  design <- import_design(x, model, "measured", NULL, check_scale(scale), "x", call)
  cure <- "{.arg x} needs a column {.field block} with two or more"
  block_sd <- check_block_sd(block_sd, count_blocks(design), cure, call)
  if (is.null(block_sd)) design else with_block_effects(design, block_sd)
}

check_block_sd <- function(block_sd, n_blocks, cure, call) {
  if (is.null(block_sd)) {
    return(NULL)
  }
  if (check_positive(block_sd, zero = TRUE, call = call) > 1000) {
    abort(
      "{.arg block_sd} can be 1000 at most. It is relative to a run's, and so has no unit.", call
    )
  }
  if (n_blocks == 1) {
    abort(paste0("{.arg block_sd} is the standard deviation of blocks, so ", cure, "."), call)
  }
  as.double(block_sd)
}
