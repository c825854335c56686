# Analyses of a study that can keep a user waiting. Each prepares simulated data, and returns the
# call.

# lintr does not follow source(), which brings the shapes and the helpers of the other studies.
# nolint start: object_usage_linter.

noisy_responses <- function(q, n, shapes) {
  runs <- sample_region(mixture_region(q), n, seed = 1)
  set.seed(1)
  cbind(runs, y = vapply(seq_along(shapes), function(k) {
    simulated_liking(shapes[[k]], q, k)(runs) + stats::rnorm(n, sd = 0.05)
  }, numeric(n)))
}

answered_design <- function(q, n_sets, n_people) {
  design <- choice_design(smooth_model(q), n_sets = n_sets, criterion = "best", seed = 1)
  simulate_choices(design, simulated_liking("bell", q, 1), n_people, seed = 1)
}

analysis_calls <- list(
  `analysis: three rounds` = function() {
    first <- answered_design(5, 10, 60)
    function() {
      answers <- list(first)
      for (k in 2:3) {
        round <- next_round(fit_choices(answers, smooth_model(5)), 10, seed = k)
        answers[[k]] <- simulate_choices(round, simulated_liking("bell", 5, 1), 60, seed = k)
      }
      best_mixture(fit_choices(answers, smooth_model(5)))
    }
  },
  `analysis: ranked segments` = function() {
    blends <- sample_region(mixture_region(4), 16, seed = 1)
    sheet <- merge(blends, data.frame(respondent = 1:100, choice_set = 1))
    set.seed(1)
    points <- round(2 * simulated_liking("bell", 4, 1)(sheet[1:4]) + stats::rnorm(1600, sd = 2))
    sheet$chosen <- stats::ave(-points, sheet$respondent, FUN = rank)
    function() fit_choices(sheet, smooth_model(4), answer = "rank", ties = TRUE, segments = 1:3)
  },
  `analysis: a large summary` = function() {
    fit <- fit_choices(answered_design(4, 20, 5000), smooth_model(4))
    function() summary(fit)
  },
  `analysis: absent or enough` = function() {
    fit <- fit_mixture(noisy_responses(20, 100, c("bell", "cone")), smooth_model(20), "y.1")
    rules <- design_rules(min_amount = stats::setNames(rep(0.05, 20), paste0("x", 1:20)))
    function() best_mixture(fit, rules = rules)
  }
)

measure_analysis <- function(p, threads) {
  force(p)
  options(mixchoice.threads = threads)
  list(time = seconds(suppressWarnings(p())))
}

# nolint end
