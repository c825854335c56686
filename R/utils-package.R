#' @description
#' mixchoice finds the sets of mixtures to show people so that their favourite blend can be
#' predicted precisely. Describe the ingredients with [mixture_region()], the utility with
#' [scheffe_model()] and any beliefs with [prior_vague()] or [prior_normal()]; then call
#' [choice_design()].
#' `vignette("mixchoice")` walks through it.
#'
#' @section Conditions:
#' Errors have class `mixchoice_error`, warnings `mixchoice_warning` and messages
#' `mixchoice_message`.
#'
#' @section Options:
#' * `mixchoice.threads`: the number of threads to use. The default is the number of available
#'   cores, and at most two under `R CMD check`.
#' * `mixchoice.max_memory`: the most memory, in bytes, that one call may need. The default is
#'   `8e9`, or on Linux 80% of what is free if that is less. A search uses fewer threads to stay
#'   below it; a call that still would not is refused.
#'
#' @section Limits:
#' A model has at most 150 ingredients, 30 process variables and 2,000 terms, a choice set at most
#' 100 alternatives, and a search at most a million starts. Coefficients lie within `1e6` of zero.
#' People who differ have at most 500 parameters and 20 segments or products, and a fit takes at
#' most 100,000 draws for each. Choice sets, respondents and prior draws are limited by memory
#' alone.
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
