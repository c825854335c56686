#' @description
#' mixchoice designs and analyses choice experiments whose alternatives are mixtures. **Start with
#' the guide, [`?mixchoice_guide`][mixchoice_guide]**, which says which function answers which
#' question, or with `vignette("mixchoice")`. The formulas and algorithms are on the methods pages,
#' in the folder `docs/` of the source repository.
#'
#' @section Utility and regret:
#' The *utility* of a blend is how much it is liked, on the logit scale. If one blend's utility is
#' higher than another's by 1, then 73% of respondents choose it from that pair. If it is higher by
#' 0.1, then 52.5% do. For a measured response, read the mean response for the utility.
#'
#' *Regret* is the utility of the true best blend minus the utility of the blend that a study
#' recommends.
#'
#' @section Seeds:
#' A `seed` is a whole number, and leaves R's own random numbers untouched. With `NULL`, it is drawn
#' from those. The same seed gives the same result on any number of threads.
#'
#' @section Conditions:
#' Conditions have the class `mixchoice_error`, `mixchoice_warning` or `mixchoice_message`.
#'
#' @section Options:
#' * `mixchoice.threads`: the number of threads. The default is the available cores, but no more
#'   than Slurm has allocated or `options(mc.cores)` allows, and at most two under `R CMD check`. A
#'   Slurm job's tasks on one node share its cores there.
#' * `mixchoice.progress`: whether a call shows its progress after a second. By default it does in
#'   an interactive session.
#' * `mixchoice.max_memory`: the most bytes that one call may need. The default is `8e9`, or on
#'   Linux 80% of the free memory if that is less, allowing for the limit of a container or a job. A
#'   search uses fewer threads to stay below it. A call that still cannot fit is refused at once.
#'
#' With `search_control(distribute = TRUE)`, your options also apply on the workers. Inside futures
#' of your own, you must set them again.
#'
#' @section Limits:
#' * A region can have 150 ingredients and 30 process variables, each with up to 100 levels.
#' * A model can have 2,000 terms, and its coefficients must lie within `1e6` of zero.
#' * A smooth model can have 30 ingredients and process variables together, and 60 when each level
#'   of a categorical variable is counted separately. It can be fitted to 20,000 different blends.
#' * A search can have 100 alternatives in a set, a million starts and a million `candidates`.
#' * A `step` in [design_rules()] can divide the mixture, or the range of a process variable, into
#'   100,000 parts. An ingredient's own step, given in a list, can be as small as a ten-millionth of
#'   the total.
#' * In a region with equality constraints, `max_ingredients` can allow up to 4,000 combinations of
#'   ingredients.
#' * A mixed or latent-class logit model can have 500 parameters. There can be 20 segments, 20
#'   groups in `by`, and 20 `products`.
#' * A mixed logit fit can use 100,000 draws for each respondent.
#' * In the data of a fit, `weights` can be as large as `1e12`, and counts can have nine digits.
#' * In [fit_mixture()], the factor with the most levels can have any number of them. The other
#'   factors can have 500 levels in all if they are in `effects`, and 1,000 if they are in `random`.
#'
#' Only memory limits the numbers of choice sets, respondents, rows of data, simulations, draws,
#' constraints, and models for one design.
#'
#' A region must be at least `1e-6` wide in [pseudocomponents][to_pseudo]. If upper bounds or
#' constraints make it narrower than about `1e-3` in every direction, a cubic model is refused as
#' numerically collinear. To avoid that, raise the lower bounds to the amounts that can be reached.
#'
#' An interrupt takes effect within a fraction of a second. With over a thousand terms, or millions
#' of scrambled Halton draws, it can take several seconds.
#'
#' @references
#' Becerra, M. and Goos, P. (2021). Bayesian I-optimal designs for choice experiments with
#' mixtures. *Chemometrics and Intelligent Laboratory Systems*, 217, 104395.
#' @keywords internal
#' @useDynLib mixchoice, .registration = TRUE
#' @importFrom rlang %||% .data caller_arg caller_env current_env
"_PACKAGE"

#' @eval source("dev/guide.R", local = new.env())$value
NULL

# What the package remembers within an R session.
the <- new.env(parent = emptyenv())
