cocktail <- paper_example("cocktail")
simulated <- simulate_choices(
  cocktail$designs$I, cocktail$prior, 60, heterogeneous = TRUE, seed = 1
)
fit <- fit_choices(simulated, cocktail$model)

# The conditional logit model as a Cox model, which is what survival::clogit() fits.
cox_fit <- function(data, terms, ...) {
  skip_if_not_installed("survival")
  formula <- Surv(rep(1, length(chosen)), chosen) ~ x + strata(observation)
  environment(formula) <- list2env(c(data, list(x = terms)), parent = asNamespace("survival"))
  rlang::exec(survival::coxph, formula, method = "breslow", eps = 1e-11, ...)
}
cocktail_terms <- function(data) {
  plain_terms(to_pseudo(data, cocktail$model$region)[cocktail$model$region$ingredients], 3)
}

test_that("estimates, covariances and the likelihood agree with survival", {
  cox <- cox_fit(simulated, cocktail_terms(simulated))
  expect_lt(
    max(abs(coef(fit) - coef(cox)), abs(vcov(fit) - vcov(cox)), abs(confint(fit) - confint(cox))),
    1e-7
  )
  expect_equal(c(logLik(fit), nobs(fit), AIC(fit)), c(logLik(cox), 960, AIC(cox)))
  robust <- cox_fit(simulated, cocktail_terms(simulated), cluster = simulated$respondent)
  expect_lt(
    max(abs(vcov(fit_choices(simulated, cocktail$model, cluster = TRUE)) - vcov(robust))), 1e-7
  )
  expect_output(print(summary(fit)), "960 choices of 60 respondents.*z value")
})

test_that("none options, process variables, unequal sets and any row order agree too", {
  withr::local_seed(1)
  region <- mixture_region(3, 0.1, process = list(heat = c(10, 30)))
  model <- scheffe_model(region, 1, "proportion", no_choice = TRUE)
  data <- simulate_choices(choice_design(model, rnorm(7), 8, 3, n_starts = 1), n_respondents = 50)
  data <- data[sample(which(data$chosen == 1 | data$alternative != 2 | data$respondent > 20)), ]
  x <- as.matrix(data[region$ingredients])
  z <- (data$heat - 20) / 10
  expect_lt(
    max(abs(coef(fit_choices(data, model)) - coef(cox_fit(data, cbind(x, x * z, z^2))))), 1e-7
  )
  expect_refusal(fit_choices(data, scheffe_model(region, 1)), "no_choice = TRUE")
})

test_that("separation is refused, and Firth's penalty gives the known estimate", {
  pairs <- data.frame(choice_set = rep(1:9, each = 2), x1 = 1:0, x2 = 0:1, chosen = 1:0)
  expect_refusal(fit_choices(pairs, scheffe_model(2, 1)), "separated.*firth = TRUE")
  expect_equal(coef(fit_choices(pairs, scheffe_model(2, 1), firth = TRUE)), c(x1 = log(9.5 / 0.5)))

  partly <- simulate_choices(
    as_choice_design(as.array(cocktail$designs$D)[, , c(1, 2, 3, 6, 8, 16)], cocktail$model),
    numeric(6), 40, seed = 1
  )
  expect_s3_class(fit_choices(partly, cocktail$model), "mixchoice_fit")
  partly$chosen[partly$choice_set == 3] <- 1:0
  expect_refusal(fit_choices(partly, cocktail$model), "separated")
})

test_that("Firth's estimates maximise the penalised likelihood", {
  few <- simulated[simulated$respondent <= 2, ]
  terms <- cocktail_terms(few)
  penalised <- function(beta) {
    odds <- exp(drop(terms %*% beta))
    sum(log(odds / ave(odds, few$observation, FUN = sum))[few$chosen == 1]) +
      log(det(plain_information(cocktail$designs$I, beta))) / 2
  }
  beta <- coef(fit_choices(few, cocktail$model, firth = TRUE))
  slopes <- apply(1e-5 * diag(6), 1, function(h) penalised(beta + h) - penalised(beta - h)) / 2e-5
  expect_lt(max(abs(slopes)), 1e-6)
})

test_that("terms that the sets cannot tell apart are named", {
  expect_refusal(
    fit_choices(simulated[simulated$choice_set <= 4, ], cocktail$model),
    "cannot tell the terms .*mango"
  )
})

test_that("predictions follow the delta method", {
  new <- sample_region(cocktail$model$region, 3, seed = 1)
  terms <- cocktail_terms(new)
  spread <- function(slopes) sqrt(rowSums((slopes %*% vcov(fit)) * slopes))
  expect_equal(
    predict(fit, new), data.frame(utility = drop(terms %*% coef(fit)), se = spread(terms))
  )
  p <- proportions(exp(drop(terms %*% coef(fit))))
  expect_equal(
    predict(fit, new, "share"),
    data.frame(share = p, se = spread((diag(p) - tcrossprod(p)) %*% terms))
  )
})

test_that("nested fits are tested, and others refused", {
  smaller <- function(order, ...) {
    fit_choices(simulated, scheffe_model(cocktail$model$region, order), ...)
  }
  table <- anova(fit, smaller(1))
  expect_equal(c(table$Df[[2]], table$Chisq[[2]]), c(4, 2 * (logLik(fit) - logLik(smaller(1)))))
  robust <- smaller(3, cluster = TRUE)
  expect_equal(anova(smaller(2), robust)$`Pr(>Chisq)`[[2]], summary(robust)$coefficients[[6, 4]])
  expect_refusal(anova(fit, fit), "not nested")
  expect_refusal(anova(fit, fit_choices(simulated[1:640, ], smaller(1)$model)), "different answers")
})

test_that("a fit becomes a prior and a plot", {
  prior <- as_prior(fit, inflate = 2, n_draws = 20000)
  expect_equal(cov(as.matrix(prior)), 2 * vcov(fit), tolerance = 0.01)
  expect_equal(prior_mean(prior), coef(fit))
  expect_draws(plot(fit))
})

test_that("a fitted prior is refused where its coefficients would mean something else", {
  region <- cocktail$model$region
  for (model in list(scheffe_model(region, 3, "proportion"), becker_model(region, 3))) {
    expect_refusal(choice_design(model, as_prior(fit), 8), "a different meaning")
  }
})

test_that("shares for the data are its fitted choice probabilities", {
  model <- scheffe_model(3, 1, no_choice = TRUE)
  design <- choice_design(model, 1:3 / 3, 4, n_starts = 1, seed = 1)
  data <- simulate_choices(design, n_respondents = 20, seed = 1)
  fit <- fit_choices(data, model)
  expected <- rep(as.vector(t(choice_probabilities(design, coef(fit)))), 20)
  expect_equal(predict(fit, data, "share")$share, expected)
  expect_equal(predict(fit, data[data$none == 0, ], "share")$share, expected[data$none == 0])
})

test_that("answers that lack the model's none option are pointed out", {
  model <- scheffe_model(3, 1, no_choice = TRUE)
  design <- choice_design(model, numeric(3), 6, n_starts = 1, seed = 1)
  data <- subset(simulate_choices(design, n_respondents = 20, seed = 1), none == 0)
  expect_caution(suppressMessages(fit_choices(data, model, firth = TRUE)), "no row for it")
})

test_that("an argument that predict() does not have is pointed out", {
  expect_caution(predict(fit, simulated[1:2, ], refrence = "average"), "ignored")
})

test_that("a fit in the place of a prior is referred to as_prior()", {
  expect_refusal(choice_design(cocktail$model, fit, 8), "as_prior")
})
