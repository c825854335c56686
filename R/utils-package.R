#' @description
#' mixchoice finds the sets of mixtures to show people so that their favourite blend can be
#' predicted precisely. There are two routes, and both begin with [mixture_region()].
#'
#' To find the best blend, take a [smooth_model()] and a first [choice_design()]. Fit the answers
#' with [fit_choices()], taste again where [next_round()] says, and end with [best_mixture()].
#' `vignette("mixchoice")` walks through that.
#'
#' To estimate an equation, take a [scheffe_model()], state your beliefs with [prior_vague()] or
#' [prior_normal()], and run one optimal design. `vignette("optimal")` shows how.
#'
#' @section Conditions:
#' Errors have class `mixchoice_error`, warnings `mixchoice_warning` and messages
#' `mixchoice_message`.
#'
#' @section Options:
#' * `mixchoice.threads`: the number of threads to use. The default is the number of available
#'   cores, within any Slurm allocation and `options(mc.cores)`, and at most two under
#'   `R CMD check`. Slurm's tasks on one node share the cores that their job has there.
#' * `mixchoice.max_memory`: the most memory, in bytes, that one call may need. The default is
#'   `8e9`, or on Linux 80% of what is free, within any control group's limit, if that is less. A
#'   search uses fewer threads to stay below it; a call that still would not is refused.
#'
#' With `search_control(distribute = TRUE)`, the options that you have set also hold on the workers,
#' and the workers on one machine share its default threads. If you call mixchoice inside futures of
#' your own, set the options inside them too, since future does not pass options on.
#'
#' @section Limits:
#' | in | at most |
#' | --- | --- |
#' | a region | 150 ingredients; 30 process variables, each with 100 levels |
#' | a model | 2,000 terms, with coefficients within `1e6` of zero |
#' | a smooth model | 30 ingredients and settings, or 60 with each level; 20,000 blends in a fit |
#' | a search | 100 alternatives in a set; a million starts; a million `candidates` |
#' | a `step` | 100,000 parts or settings; in a list, ten million parts for an ingredient |
#' | `max_ingredients` beside equalities | 4,000 combinations of ingredients |
#' | people who differ | 500 parameters; 20 segments, groups of `by` or products |
#' | a fit with `random` | 100,000 draws for each respondent |
#' | `weights` and tallies | `1e12` and nine digits |
#' | the `effects` of [fit_mixture()] | 500 levels in all, beside the column that has the most |
#' | its `random` columns | 1,000 levels in all, beside the column that has the most |
#'
#' Choice sets, respondents, rows of data, simulations, and the draws of a prior or an optimum are
#' limited by memory alone: a number that cannot fit in `mixchoice.max_memory` is refused at once.
#' Constraints and the models of one design have no limit.
#'
#' A region must be at least `1e-6` wide in pseudocomponents. Where upper bounds or constraints
#' make it narrower than about `1e-3` in every direction, cubic terms cannot be told apart and the
#' model is refused; stating the lower bounds that it can reach cures that.
#'
#' An interrupt takes effect within a fraction of a second. With over a thousand terms, or millions
#' of scrambled draws, it can take several seconds.
#'
#' @references
#' Becerra, M. and Goos, P. (2021). Bayesian I-optimal designs for choice experiments with
#' mixtures. *Chemometrics and Intelligent Laboratory Systems*, 217, 104395.
#' @keywords internal
#' @useDynLib mixchoice, .registration = TRUE
#' @importFrom rlang %||% .data caller_arg caller_env current_env
"_PACKAGE"

# What the package remembers within an R session.
the <- new.env(parent = emptyenv())
