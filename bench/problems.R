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

# A distribution with no `n_draws`, as most users give.
open_problem <- function(model, ..., mean = rep_len(c(0.5, -0.3, 1, 0), length(model_terms(model))),
                         cov = diag(1.5^2, length(mean))) {
  problem(model, prior_normal(unname(mean), cov), ...)
}

open_paper_problem <- function(experiment, kappa = NULL, cov = NULL) {
  example <- paper_example(experiment, kappa)
  normal <- example$prior$parameters
  n_sets <- dim(as.array(example$designs$D))[[3]]
  open_problem(example$model, n_sets, mean = normal$mean, cov = cov %||% normal$cov)
}

open_problems <- list(
  `4 ingredients, 24 pairs` = function() open_problem(scheffe_model(4, 2), 24),
  `4 ingredients, 24 triples` = function() open_problem(scheffe_model(4, 2), 24, 3),
  `5 ingredients, 36 triples, none` = function() {
    open_problem(scheffe_model(5, 2, no_choice = TRUE), 36, 3)
  },
  `5 bounded ingredients, 30 triples` = function() {
    region <- mixture_region(5, c(0.1, 0.05, 0.05, 0, 0), c(0.6, 0.5, 0.4, 0.3, 0.3))
    open_problem(scheffe_model(region, 2), 30, 3)
  },
  `4 ingredients, 12 mixtures, step 0.05` = function() {
    open_problem(scheffe_model(4, 2), 24, rules = design_rules(max_mixtures = 12, step = 0.05))
  },
  `4 ingredients, Becker` = function() open_problem(becker_model(4, 2), 24),
  `cocktail, normal` = function() open_paper_problem("cocktail"),
  `cocktail, sd 2` = function() open_paper_problem("cocktail", cov = diag(4, 6)),
  `sweetener 5, normal` = function() open_paper_problem("sweetener", 5),
  `sweetener 30, normal` = function() open_paper_problem("sweetener", 30),
  # From Becerra and Goos (2023).
  `cocktail with a temperature` = function() {
    open_problem(
      scheffe_model(mixture_region(3, process = list(temperature = c(-1, 1))), 2), 140,
      mean = c(7.562, 0.907, 5.109, 14.573, 17.1806, 19.2705, 19.2705, 19.2705, 0),
      cov = diag(c(4, 9, 49, 36, 49, 900, 900, 900, 900))
    )
  }
)

# The truth lies where the prior says, unless there is a `truth`.
regret_problem <- function(mean, variances, truth = NULL, model = scheffe_model(3, 3), ...,
                           n_sets = 16) {
  cov <- if (is.matrix(variances)) variances else diag(variances, length(mean))
  prior <- prior_normal(mean, cov)
  c(problem(model, prior, n_sets, ...), list(truth = truth %||% prior))
}

regret_problems <- list(
  `regret: cocktail` = function() {
    normal <- paper_example("cocktail")$prior$parameters
    regret_problem(unname(normal$mean), normal$cov)
  },
  `regret: cocktail, sd 2` = function() regret_problem(c(1.36, 1.57, 2.47, -0.43, 0.5, 1.09), 4),
  `regret: inside` = function() regret_problem(c(0, 0, 6, 6, 6, 5), c(1, 1, 4, 4, 4, 25)),
  `regret: on an edge` = function() regret_problem(c(2, 2, 5, 0, 0, 0), 0.25),
  `regret: at a vertex` = function() regret_problem(c(2, 0, 0, 0, 0, 0), 0.25),
  `regret: 5 ingredients, 20 triples` = function() {
    regret_problem(rep(c(0, 4), c(4, 10)), 1, model = scheffe_model(5, 2), n_sets = 20, n_alts = 3)
  },
  `regret: sure of the inside, and wrong` = function() {
    regret_problem(c(0, 0, 6, 6, 6, 5), 0.01, prior_vague(scheffe_model(3, 3)))
  },
  `regret: sure of a vertex, and wrong` = function() {
    regret_problem(c(4, 0, 0, 0, 0, 0), 0.01, prior_vague(scheffe_model(3, 3)))
  }
)

# Measured responses, under the D-criterion.
list_problems <- list(
  `list: 1,586 blends of 12` = function() {
    blends <- unname(as.matrix(expand.grid(rep(list(0:1), 12))))
    blends <- proportions(blends[rowSums(blends) >= 7, ], 1)
    list(model = scheffe_model(12, 2), n_runs = 90, rules = design_rules(candidates = blends))
  },
  `list: Snee and Marquardt` = function() {
    region <- mixture_region(
      8, c(0.1, 0.05, 0, 0, 0.1, 0.05, 0, 0), c(0.45, 0.5, 0.1, 0.1, 0.6, 0.2, 0.05, 0.05)
    )
    list(model = scheffe_model(region, 1, "proportion"), n_runs = 16)
  }
)

# Each has the `free` problem of its size to compare with.
recipe_problem <- function(region, n_sets, ..., free = region, dropped = NULL) {
  build <- function(region, rules = NULL) {
    model <- suppressMessages(scheffe_model(region, 2))
    if (!is.null(dropped)) {
      model <- scheffe_model(region, terms = setdiff(model_terms(model, TRUE), dropped))
    }
    problem(model, prior_vague(model), n_sets, rules = rules)
  }
  c(build(region, if (...length() > 0) design_rules(...)), list(free = build(free)))
}

oven <- function(heat = c(160, 200)) mixture_region(4, process = list(heat = heat))
drink <- function() {
  mixture_region(3, c(0.7, 0.05, 0.001), c(1, 0.2, 0.01), process = list(heat = c(160, 200)))
}

recipe_problems <- list(
  `recipe: a fixed ingredient` = function() {
    recipe_problem(mixture_region(5, c(x5 = 0.1), c(x5 = 0.1)), 24, free = 4)
  },
  `recipe: an equality` = function() {
    recipe_problem(mixture_region(5, constraints = ~ x1 + x2 == 0.3), 24, free = 5)
  },
  `recipe: three levels` = function() {
    recipe_problem(oven(process_levels(160, 180, 200)), 24, free = oven())
  },
  `recipe: 3 of 8 ingredients` = function() recipe_problem(8, 60, max_ingredients = 3),
  `recipe: 3 of 6 capped ingredients` = function() {
    recipe_problem(mixture_region(6, upper = 0.5), 30, max_ingredients = 3)
  },
  `recipe: a step for each` = function() {
    recipe_problem(drink(), 24, step = list(x2 = 0.01, x3 = 0.001, heat = 10))
  },
  `recipe: constant heat` = function() {
    recipe_problem(oven(), 24, constant = "heat", dropped = c("x4:heat", "heat^2"))
  },
  `recipe: 12 recipes` = function() recipe_problem(oven(), 24, max_recipes = 12)
)

# `ordinary` is the prior of a design that takes people to be alike.
taste_problem <- function(prior, ordinary, ..., model = paper_example()$model, n_sets = 16,
                          n_blocks = 2) {
  c(problem(model, prior, n_sets, ...), list(ordinary = ordinary, n_blocks = n_blocks))
}

cocktail_mean <- c(1.36, 1.57, 2.47, -0.43, 0.5, 1.09)
camps <- rbind(c(3, -1, 2, 0, 1, 1), c(-2, 2, 2, 3, 0, 1))

mixed_problem <- function(sd, ..., doubt = FALSE) {
  mean <- if (doubt) prior_normal(cocktail_mean, sd = 1) else cocktail_mean
  taste_problem(prior_mixed(mean, sd), mean, ...)
}

segment_problem <- function(..., part = identity) {
  segments <- lapply(1:2, function(k) part(camps[k, ]))
  taste_problem(prior_segments(segments, c(0.6, 0.4)), camps, ..., criterion = "D")
}

taste_problems <- list(
  `tastes: 2 spreads, D` = function() mixed_problem(c(2, 2, 0, 0, 0, 0), criterion = "D"),
  `tastes: 6 spreads, D` = function() mixed_problem(2, criterion = "D"),
  `tastes: 6 spreads, I` = function() mixed_problem(2),
  `tastes: uncertain mean, I` = function() mixed_problem(1, doubt = TRUE),
  `tastes: uncertain mean, best` = function() mixed_problem(1, doubt = TRUE, criterion = "best"),
  `tastes: 2 spreads, D, one block` = function() {
    mixed_problem(c(2, 2, 0, 0, 0, 0), criterion = "D", n_blocks = 1)
  },
  `tastes: segments, D` = segment_problem,
  `tastes: uncertain segments, D` = function() {
    segment_problem(part = function(mean) prior_normal(mean, sd = 1))
  },
  `tastes: 4 ingredients, 24 triples, D` = function() {
    mean <- rep_len(c(0.5, -0.3, 1, 0), 9)
    taste_problem(prior_mixed(mean, 1.5), mean, 3, "D", model = scheffe_model(4, 2), n_sets = 24)
  }
)

# Simulated answers to 10 blocks of 12 sets of 4, with 6 coefficients.
fit_problem <- function(n_respondents, ...) {
  model <- scheffe_model(3, 3)
  tastes <- prior_mixed(c(1, -0.5, 3, 2, 4, 8), c(1.5, 1.5, 4, 4, 4, 15))
  points <- region_vertices(3)[rep(1:3, 160), ] * 0.3 + 0.7 * sample_region(3, 480, seed = 1)^2
  sets <- cbind(
    choice_set = rep(1:120, each = 4), points / rowSums(points), block = rep(1:10, each = 48)
  )
  data <- simulate_choices(as_choice_design(sets, model), tastes, n_respondents, seed = 1)
  list(data = data, model = model, ...)
}

random_problem <- function(n_respondents, ...) {
  fit_problem(n_respondents, random = model_terms(scheffe_model(3, 3)), ...)
}

fit_problems <- list(
  `fit: 361 people, 600 draws` = function() random_problem(361, n_draws = 600),
  `fit: 1,000 people` = function() random_problem(1000),
  `fit: 10,000 people` = function() random_problem(10000),
  `fit: 1,000 people, correlated` = function() random_problem(1000, correlated = TRUE),
  `fit: 1,000 people, 3 segments` = function() fit_problem(1000, segments = 3),
  `fit: 10,000 people, 3 segments` = function() fit_problem(10000, segments = 3)
)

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
  `80 sets of 20` = function() {
    prior <- prior_point(rep_len(c(0.5, -0.3, 1, 0), 9))
    problem(scheffe_model(4, 2), prior, 80, 20, "D", passes = 1)
  },
  six = six_problem,
  `fish patties` = fish_problem,
  `91 parameters` = function() generic_problem(8, 3, 256, n_sets = 200, n_alts = 3, passes = 1),
  `growth: 160 sets` = function() cocktail_problem(160, default = FALSE),
  `growth: 1,280 draws` = function() cocktail_problem(n_draws = 1280, default = FALSE),
  `growth: 62 parameters` = function() generic_problem(7, 3, 128, n_sets = 160, default = FALSE)
))

all_problems <- c(
  problems, open_problems, regret_problems, list_problems, recipe_problems, taste_problems,
  fit_problems, smooth_studies, round_studies, smooth_predictions, smooth_times, tasting_loads,
  specification_calls, wait_problems, panel_studies, coverage_studies, saving_studies, saving_times,
  limit_studies, rehearsal_studies, rehearsal_times, split_plot_problems, analysis_calls,
  real_panels
)
