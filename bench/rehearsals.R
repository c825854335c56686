# rehearse() on the surfaces of the studies with ordinary panels, and the time that it takes.

# lintr does not follow source(), which brings the shapes and the helpers of the other studies.
# nolint start: object_usage_linter.

rehearsal_studies <- list(
  `rehearsal: pairs` = function() list(answer = "choice", n_seeds = 40),
  `rehearsal: rankings` = function() list(answer = "rank", n_seeds = 40),
  `rehearsal: ratings` = function() list(answer = "rating", n_seeds = 40),
  `rehearsal: ratings, 30 people` = function() list(answer = "rating", n = 30),
  `rehearsal: ratings, 200 people` = function() list(answer = "rating", n = 200),
  `rehearsal: ratings, 16 batches` = function() list(answer = "rating", m = 16)
)

measure_rehearsal <- function(p) {
  p <- modifyList(list(m = 8, n = 60, n_seeds = 25), p)
  surfaces <- expand.grid(shape = names(shapes), seed = head(fresh_seeds, p$n_seeds))
  truths <- unname(Map(simulated_liking, as.character(surfaces$shape), 4, surfaces$seed))
  found <- rehearse(
    smooth_model(4), p$m, p$n, answer = p$answer, n_cups = 8, truth = truths, seed = 1
  )
  list(studies = length(truths), regret = 100 * found$regret, se = 100 * found$se)
}

rehearsal_times <- list(
  `rehearsal: time for eight rows` = function() list(),
  `rehearsal: time for eight rows of savings` = function() {
    list(minimise = ~ 4 * x1 + x2, margin = 0.2)
  }
)

measure_rehearsal_time <- function(p) {
  model <- smooth_model(4, current = c(0.35, 0.25, 0.2, 0.2))
  ways <- list(model, c(8, 16), c(60, 120), answer = c("choice", "rank"), n_cups = 8, seed = 1)
  list(s = seconds(do.call(rehearse, c(ways, p))))
}

# nolint end
