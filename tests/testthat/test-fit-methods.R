region <- mixture_region(
  3, c(60, 30, 0.1), c(x3 = 2),
  total = 200, process = list(price = c(1, 2.2), pack = c("can", "cup", "jar"))
)
answers_to <- function(model, beta = 0.3) {
  runs <- sample_region(model$region, 160, seed = 1)
  design <- as_choice_design(cbind(choice_set = rep(1:80, each = 2), runs), model)
  simulate_choices(design, beta, 30, seed = 1)
}

test_that("real coefficients give the same utilities from real shares and units", {
  for (none in c(FALSE, TRUE)) {
    model <- scheffe_model(region, 3, no_choice = none, full_cubic = none)
    fit <- fit_choices(answers_to(model), model)
    at <- sample_region(region, 30, seed = 2)
    real <- data.matrix(transform(at, x1 = x1 / 200, x2 = x2 / 200, x3 = x3 / 200))
    terms <- term_values(real, model, identified_terms(model, "choice"))
    predicted <- predict(fit, at, reference = if (!none) at[1, ])
    terms <- sweep(terms, 2, terms[1, ] * !none)
    expect_equal(
      drop(terms %*% coef(fit, scale = "proportion")), predicted$utility,
      tolerance = 1e-4
    )
  }
  expect_output(print(fit), "pseudocomponents, price per 0.6")
})

test_that("a price's coefficient and its variance are per unit", {
  priced <- mixture_region(2, 0.2, process = list(price = c(1, 2.2)))
  model <- scheffe_model(priced, terms = c("x1", "x2", "price"))
  data <- answers_to(model, c(1, -1))
  fit <- fit_choices(data, model)
  gaps <- as.matrix(data[data$alternative == 1, c(4, 6)] - data[data$alternative == 2, c(4, 6)])
  plain <- glm(data$chosen[data$alternative == 1] ~ 0 + gaps, binomial)
  expect_equal(coef(fit, scale = "proportion"), coef(plain), ignore_attr = TRUE)
  expect_equal(vcov(fit, scale = "proportion"), vcov(plain), tolerance = 1e-4, ignore_attr = TRUE)
})

test_that("a model without a real form is refused", {
  bounded <- mixture_region(3, c(0.1, 0.2, 0))
  for (model in list(becker_model(bounded, 2), scheffe_model(bounded, terms = c("x3", "x1:x2")))) {
    fit <- fit_choices(answers_to(model), model)
    expect_refusal(coef(fit, scale = "proportion"), "cannot be rewritten")
  }
})

test_that("effects along Cox's directions have their closed form in a linear model", {
  model <- scheffe_model(mixture_region(3, c(0.1, 0, 0), c(x2 = 0.6)), 1, "proportion")
  fit <- fit_choices(answers_to(model, c(1, -1)), model)
  blend <- c(0.5, 0.3, 0.2)
  effects <- mixture_effects(fit, blend)
  contrasts <- (diag(3) - rep(blend, each = 3))[, 1:2] / (1 - blend)
  expect_equal(effects$effect, drop(contrasts %*% coef(fit)))
  expect_equal(effects$se^2, rowSums(contrasts %*% vcov(fit) * contrasts))
  expect_equal(sum(effects$cox * blend), 0)
  expect_equal(c(effects$from, effects$to), c(0.1, 0, 0, 1, 0.6, 0.84))
  expect_equal(effects$change, effects$effect * (effects$to - effects$from))
})
