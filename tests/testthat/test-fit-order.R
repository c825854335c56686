smooth <- smooth_model(3)
quadratic <- scheffe_model(3, 2)
blends <- quarter_blends()
liking <- function(blends, ...) 3 * blends$x1 + 8 * blends$x1 * blends$x3

# The first sample gains 0.6, and the next loses 0.2 for each point of the one before.
in_order <- function(n, sigma) {
  data <- rated_panel(blends, n, liking, sigma = sigma)
  data$before <- c(0, head(liking(data) - mean(liking(blends)), -1)) * (data$position > 1)
  data$y <- data$y + 0.6 * (data$position == 1) - 0.2 * data$before
  data
}

test_that("the order effects of ratings are those of lm() that knows the sample before", {
  data <- in_order(40, 0.1)
  theirs <- lm(y ~ I(position == 1) + before + factor(respondent) + (x1 + x2 + x3)^2, data)
  ways <- list(
    list(quadratic), list(smooth), list(quadratic, random = "respondent"),
    list(quadratic, random = TRUE), list(quadratic, prior = prior_vague(quadratic, sd = 5))
  )
  for (way in ways) {
    args <- c(list(data, way[[1]], "y", position = TRUE, carry_over = TRUE), way[-1])
    fit <- do.call(fit_mixture, args)
    limits <- confint(fit, c("(first)", "(carry-over)"))
    expect_equal(limits, confint(theirs)[2:3, ], tolerance = 0.02, ignore_attr = TRUE)
    expect_equal(diff(predict(fit, vertices)$utility), c(-3, 0), tolerance = 0.02)
    expect_output(print(summary(fit)), "sitting gains 0.[56].*A\\s+sample\\s+loses\\s+0.2")
  }
  plain <- fit_mixture(data, quadratic, "y")
  fit <- update(plain, position = TRUE, carry_over = TRUE)
  expect_equal(anova(plain, fit)$Df[[2]], 2)
  expect_equal(hatvalues(fit), unname(hatvalues(theirs)), tolerance = 0.01)
})

test_that("choices recover a carry-over and the advantage of being first", {
  for (answer in c("choice", "rank")) {
    design <- next_round(
      smooth, n_batches = 12, n_cups = 12, n_respondents = 1500, answer = answer, seed = 1
    )
    answers <- simulate_choices(design, liking, position = 0.4, carry_over = -0.3, seed = 1)
    for (model in list(quadratic, smooth)) {
      fit <- fit_choices(answers, model, position = TRUE, carry_over = TRUE)
      shared <- shared_estimates(fit)
      expect_lt(max(abs(shared$coefficients - c(0.4, -0.3)) / sqrt(rowSums(shared$root^2))), 3)
      expect_lt(max(rowSums(shared$root^2)), 0.04^2)
    }
  }
  answers <- simulate_choices(
    design, liking, 60, answer = "choice", position = 0.4, carry_over = -0.3, seed = 1
  )
  fit <- fit_choices(answers, quadratic, position = TRUE, carry_over = TRUE)
  expect_equal(sum(answers$chosen * log(fitted(fit))), as.vector(logLik(fit)))
  expect_equal(sum(hatvalues(fit)) / 4, 7)
  for (own in list(update(fit, model = smooth), suppressWarnings(update(fit, segments = 2)))) {
    expect_output(print(summary(own)), "\\(carry-over\\).*first sample of a set")
    expect_equal(as.vector(rowsum(fitted(own), answers$observation)), rep(1, 180))
  }
})

test_that("a sitting starts afresh, and a missing sample leaves a gap", {
  table <- data.frame(
    position = c(1:4, 2, 4, 3, 1, 3, 4), sitting = c(1, 1, 2, 2, 1, 2, 2, 1, 2, 2),
    person = rep(1:3, c(4, 3, 3))
  )
  order <- read_order(table, table$person, rep(1, 10), c(position = 1), NULL)
  expect_equal(which(order$first), c(1, 3, 7, 8, 9))
  expect_equal(order$previous, c(NA, 1, NA, 3, NA, 7, NA, NA, NA, 9))
  gap <- read_order(table[-2, -2], table$person[-2], rep(1, 9), c(position = 1), NULL)
  expect_equal(gap$previous[1:3], c(NA, NA, 2))
  # Clock times only sort.
  timed <- data.frame(position = c(900, 915, 1010, 1002, 1130, 1140))
  order <- read_order(timed, rep(1:3, each = 2), rep(1, 6), c(position = 1), NULL)
  expect_equal(order$previous, c(NA, 1, 4, NA, NA, 5))
})

test_that("an order that is missing or impossible is refused", {
  data <- in_order(5, 1)
  fit <- function(data) fit_mixture(data, quadratic, "y", carry_over = TRUE)
  expect_refusal(fit(data[-2]), "order of tasting, in the column \"position\"")
  expect_refusal(fit(data[-1]), "several ratings by each person")
  expect_refusal(fit(transform(data, position = pmax(position, 2))), "Row 2 .* same `position`")
  expect_refusal(fit(transform(data, sitting = position)), "Nobody tasted one sample after")
  answers <- simulate_choices(random_pairs(quadratic, 8), liking, 20, seed = 1)
  answers$position <- answers$alternative
  expect_refusal(fit_choices(answers, quadratic, carry_over = TRUE), "\"trial\" and \"position\"")
})
