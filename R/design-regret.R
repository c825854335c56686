# Estimating a design's regret by simulating studies.

# Returns a row for each of `n_respondents`, who are divided among `n_blocks` blocks. `truth` is the
# model that generates the answers, by default the design's own. `prior` must be aligned to it.
simulate_regret <- function(design, prior, n_respondents, sigma, call, n_blocks = 1, seed = 1,
                            threads = NULL, warn = TRUE, truth = NULL) {
  UseMethod("simulate_regret")
}

#' @export
simulate_regret.mixchoice_design <- function(design, prior, n_respondents, sigma, call,
                                             n_blocks = 1, seed = 1, threads = NULL, warn = TRUE,
                                             truth = NULL) {
  design <- analysed_with(design, prior)
  response <- design_response(design)
  repeats <- response$repeats(n_respondents / n_blocks, sigma, call)
  r <- n_terms(design$model, design$response)
  hopeless <- function() {
    if (warn) warn_infinite(list(D = Inf), design, prior$draws, call)
    data.frame(n_respondents, regret = Inf, se = Inf, prefer_best = NA_real_)
  }
  if (design_rank(design, call) < length(terms_needed(design$model, design$response))) {
    return(hopeless())
  }
  true_model <- truth %||% design$model
  n_pairs <- model_kind(true_model)$n_regret_pairs(true_model, r)
  n_truths <- if (has_tastes(prior)) most_draws(design, prior) else n_pairs
  truths <- meant_draws(prior, true_model, n_truths, judging_seed, call)
  n_pairs <- nrow(truths) * ceiling(n_pairs / nrow(truths))
  check_memory(8 * n_pairs * length(repeats), c("prior", "n_respondents"), call)
  args <- list(
    design = design_args(design, if (is.null(truth)) truths, repeats[[1]]), repeats = repeats,
    truth = if (!is.null(truth)) {
      problem_args(limit_model(truth, design$rules), design$response, truths)
    },
    n_pairs = n_pairs, seed = seed,
    threads = judging_threads(design, truths, threads, call)
  )
  lost <- tryCatch(
    run_engine("regrets", args, call, "Simulating"),
    mixchoice_singular = function(error) if (!has_tastes(prior)) stop(error)
  )
  if (is.null(lost)) {
    return(hopeless())
  }
  by_pair <- function(x) matrix(colMeans(matrix(x, 2)), length(repeats))
  data.frame(
    n_respondents = n_respondents, regret = rowMeans(by_pair(lost)),
    se = apply(by_pair(lost), 1, stats::sd) / sqrt(n_pairs),
    prefer_best = rowMeans(by_pair(response$prefers(lost, sigma)))
  )
}

# The value of any criterion under an aligned prior. The attribute `caution` has any caution about
# its Monte Carlo error.
criterion_value <- function(design, prior, criterion, call, threads = NULL) {
  if (is_regret(criterion)) {
    n <- criterion$n_respondents
    n_blocks <- design$search$n_blocks %||% 1
    return(simulate_regret(design, prior, n, criterion$sigma, call, n_blocks, 1, threads)$regret)
  }
  scores <- judge_design(design, prior, criterion, call, threads)$scores
  caution <- caution_about(scores, criterion$name, criterion$average)
  structure(scores[[criterion$name]], caution = caution)
}

# The sorted numbers of respondents to tabulate.
# One for each block. Any few people's own orders are nearly balanced, so those need no more than
# one.
least_respondents <- function(design) {
  if (is.null(design$servings)) count_blocks(design) else 1
}

check_respondents <- function(n_respondents, design, call) {
  blocks <- least_respondents(design)
  usual <- blocks * ceiling(c(10, 20, 50, 100, 200, 500, 1000) / blocks)
  n <- check_vector(n_respondents %||% usual, "n_respondents", call)
  sort(unique(vapply(n, check_count, 1L, min = blocks, arg = "n_respondents", call = call)))
}

# If a polynomial's design is given the prior of a smooth model, returns that smooth model, which
# then generates the answers. Otherwise returns NULL.
smooth_truth <- function(design, prior, call, arg = "prior") {
  truth <- if (is_object(prior, "prior")) prior$model
  if (!is_smooth(truth) || is_smooth(design$model)) {
    return(NULL)
  }
  shared <- c("region", "no_choice", "current")
  if (!isTRUE(all.equal(unname(truth[shared]), unname(design$model[shared])))) {
    abort(
      "The smooth model of {.arg {arg}} must have the design's region, {.arg no_choice} and
       {.arg current}.",
      call
    )
  }
  truth
}
