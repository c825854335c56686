# The benchmark's problems. Each is a function, so that only the measuring process builds it.
# `rival` gives the passes to run in opdesmixr or plain R; without it, they would take too long.

problem <- function(model, prior, n_sets, n_alts = 2, criterion = "I", best = NA, rival = 0,
                    passes = 10, default = TRUE, rules = NULL) {
  as.list(environment())
}

paper_problem <- function(experiment, kappa, criterion, best) {
  example <- paper_example(experiment, kappa)
  n_sets <- dim(as.array(example$designs$D))[[3]]
  problem(example$model, example$prior, n_sets, 2, criterion, best, rival = 10)
}

cocktail_problem <- function(n_sets = 16, n_draws = NULL, prior = NULL, ...) {
  example <- paper_example("cocktail")
  if (!is.null(n_draws)) {
    normal <- example$prior$parameters
    prior <- prior_normal(normal$mean, normal$cov, n_draws = n_draws)
  }
  problem(example$model, prior %||% example$prior, n_sets, ...)
}

# Means that cycle through a few values, and unit variances.
generic_problem <- function(q, order, n_draws, ...) {
  model <- scheffe_model(q, order)
  mean <- rep_len(c(1, -0.5, 0, 2, -1), length(model_terms(model)))
  problem(model, prior_normal(mean, sd = 1, n_draws = n_draws), ...)
}

six_problem <- function() {
  prior <- prior_normal(
    c(1, 0.5, 0, -0.5, -1, rep(c(2, -1, 0), 5)),
    sd = sqrt(c(rep(1, 5), rep(4, 15))), n_draws = 128, method = "halton"
  )
  problem(scheffe_model(6, 2), prior, 40, best = 0.0051475, rival = 1, passes = 1)
}

# From Becerra and Goos (2023). The zero in third place makes their mean the full form.
fish_problem <- function() {
  region <- mixture_region(3, process = list(z1 = c(-1, 1), z2 = c(-1, 1), z3 = c(-1, 1)))
  mean <- c(
    0.8625, -0.9275, 0, -0.9742, -0.8342, 0.3558, 0.3761, 0.1061, 0.2056, 0.6422, 0.2012, 0.4027,
    -0.0777, -0.0867, -0.0092, 0.0271, 0.0011, -0.0079, 0, 0, 0
  )
  problem(
    scheffe_model(region, 2), prior_normal(mean, sd = sqrt(5), n_draws = 128), 112, passes = 4
  )
}

paper <- read.csv("tests/testthat/fixtures/paper-values.csv")
paper_problems <- lapply(split(paper, seq_len(nrow(paper))), function(row) {
  function() paper_problem(row$experiment, row$kappa, row$criterion, row$best_known)
})
names(paper_problems) <- sub(" NA", "", paste(paper$experiment, paper$kappa, paper$criterion))

problems <- c(paper_problems, list(
  `cocktail, 480 sets` = function() cocktail_problem(480),
  `cocktail, 480 sets of 12 kinds` = function() {
    cocktail_problem(480, rules = design_rules(max_distinct_sets = 12))
  },
  `cocktail, 4 alternatives` = function() cocktail_problem(n_alts = 4, rival = 1, passes = 1),
  `cocktail, 2,048 draws` = function() cocktail_problem(n_draws = 2048),
  `cocktail, local` = function() {
    cocktail_problem(prior = prior_point(c(1.36, 1.57, 2.47, -0.43, 0.5, 1.09)), rival = 10)
  },
  six = six_problem,
  `fish patties` = fish_problem,
  `91 parameters` = function() generic_problem(8, 3, 256, n_sets = 200, n_alts = 3, passes = 1),
  `growth: 160 sets` = function() cocktail_problem(160, default = FALSE),
  `growth: 1,280 draws` = function() cocktail_problem(n_draws = 1280, default = FALSE),
  `growth: 62 parameters` = function() generic_problem(7, 3, 128, n_sets = 160, default = FALSE)
))
