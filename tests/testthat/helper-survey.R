# A simulated survey of pairs, in which age and commute change what people like.

survey_model <- function(..., terms = NULL) {
  region <- mixture_region(c("car", "train", "bike"), process = list(price = c(10, 50)))
  if (is.null(terms)) scheffe_model(region, 1, ...) else scheffe_model(region, terms = terms, ...)
}

survey_people <- function(n) {
  data.frame(
    respondent = seq_len(n), age = round(stats::runif(n, 20, 70)),
    commute = sample(c("long", "short", "none"), n, TRUE)
  )
}

# `utility` gets the table, in which each person also has a normal `trait`.
survey_answers <- function(utility = survey_utility, n = 120, n_sets = 10, seed = 1,
                           model = survey_model(), n_alts = 2) {
  withr::local_seed(seed)
  people <- cbind(survey_people(n), trait = stats::rnorm(n))
  set <- rep(seq_len(n * n_sets), each = n_alts)
  blends <- sample_region(model$region, n_sets * n_alts * 3, seed = seed)
  # Blends near the boundary tell more than uniform ones.
  blends[1:3] <- proportions(as.matrix(blends[1:3])^2, 1)
  person <- (set - 1) %/% n_sets + 1
  table <- cbind(
    people[person, ], choice_set = (set - 1) %% n_sets + 1, set = set,
    blends[(seq_along(set) - 1) %% nrow(blends) + 1, ], row.names = NULL
  )
  liking <- utility(table) - log(-log(stats::runif(nrow(table))))
  table$chosen <- as.integer(liking == stats::ave(liking, set, FUN = max))
  table
}

survey_utility <- function(x) {
  (1 + 0.05 * (x$age - 45)) * x$car + (0.5 + 1.5 * (x$commute == "long")) * x$train - 0.04 * x$price
}

fit_clogit <- function(x, answers) {
  strata <- survival::strata # nolint: object_usage_linter.
  survival::coxph(
    survival::Surv(rep(1, nrow(x)), chosen) ~ x + strata(set), answers, method = "exact"
  )
}
