abc <- c("a", "b", "c")
smooth <- smooth_model(abc)
quadratic <- scheffe_model(abc, 2)
blends <- sample_region(abc, 15, seed = 1)
rated <- withr::with_seed(1, transform(
  cbind(blends[rep(1:15, 8), ], respondent = rep(1:8, each = 15), batch = 1:15),
  y = 6 * a * c + rnorm(8)[respondent] + rnorm(120, sd = 0.3)
))

expect_surface <- function(fit) {
  truth <- 6 * blends$a * blends$c
  expect_lt(sd(predict(fit, blends)$utility - truth), 0.35 * sd(truth))
}

test_that("an effect for each recipe is refused, and both cures find the surface", {
  for (model in list(smooth, quadratic)) {
    expect_refusal(
      fit_mixture(rated, model, "y", effects = c("respondent", "batch")),
      "\"batch\" take up every difference.*`random = \"batch\"` with `effects = \"respondent\"`"
    )
  }
  expect_surface(fit_mixture(rated, smooth, "y", random = "batch", effects = "respondent"))
  expect_surface(fit_mixture(rated, quadratic, "y", random = "batch", effects = "respondent"))
  means <- aggregate(y ~ a + b + c + batch, rated, mean)
  expect_surface(expect_silent(fit_mixture(means, smooth, "y")))
})

test_that("an unused column of such batches is not advised as an effect", {
  expect_silent(fit_mixture(rated, smooth, "y"))
  caution <- expect_caution(fit_mixture(rated, quadratic, "y"), "`random = \"batch\"`")
  expect_no_match(conditionMessage(caution), "Give each level an effect")
})

test_that("batches that were weighed a little differently, or nearly all apart, are caught too", {
  shift <- withr::with_seed(1, runif(120, 0, 5e-4))
  weighed <- transform(rated, a = a + shift, c = c - shift)
  expect_refusal(fit_mixture(weighed, smooth, "y", effects = "batch"), "every difference")
  merged <- transform(rated, batch = pmax(batch, 3))
  left <- sapply(abc, function(x) summary(lm(merged[[x]] ~ factor(merged$batch)))$r.squared)
  expect_caution(
    fit_mixture(merged, smooth, "y", effects = "batch"), paste0("up ", round(100 * mean(left)), "%")
  )
  expect_surface(expect_silent(fit_mixture(rated, smooth, "y", effects = "respondent")))
})

test_that("a setting that changes only with the day is named, and random days recover it", {
  region <- mixture_region(abc, process = list(heat = 0:1))
  runs <- merge(lattice_blends(2), data.frame(day = 1:6, heat = 0:1))
  runs$y <- withr::with_seed(1, 3 * runs$heat + runs$a + rnorm(6)[runs$day] / 9 + rnorm(36) / 9)
  model <- scheffe_model(region, terms = c(abc, "heat"))
  expect_caution(fit_mixture(runs, smooth_model(region), "y", effects = "day"), "in \"heat\"")
  expect_refusal(fit_mixture(runs, model, "y", effects = "day"), "confounded.*`random = \"day\"`")
  expect_equal(coef(fit_mixture(runs, model, "y", random = "day"))[["heat"]], 1.5, tolerance = 0.1)
})

test_that("blocks of pure and of binary blends are said to hide the curvature", {
  runs <- lattice_blends(2)[rep(1:6, 3), ]
  runs$block <- rowSums(runs > 0)
  runs$y <- 2 * runs$block + sin(1:18) / 10
  caution <- expect_caution(fit_mixture(runs, smooth, "y"), "little about the curvature")
  expect_no_match(conditionMessage(caution), "average")
  expect_silent(fit_mixture(runs, scheffe_model(abc, 1), "y"))
})

test_that("one rating from each person, or one blend in each round, has its own cure", {
  once <- transform(rated[1:15, -5], respondent = 1:15)
  expect_refusal(fit_mixture(once, smooth, "y"), "only one run.*`effects = character\\(0\\)`")
  expect_refusal(fit_mixture(split(rated[-(4:5)], rated$batch), smooth, "y"), "as one table")
})

test_that("what effects leave is the residual of lm(), or of ridge regression", {
  withr::local_seed(1)
  factors <- list(sample(6, 60, TRUE), sample(4, 60, TRUE))
  y <- rnorm(60)
  plain <- lm(y ~ factor(factors[[1]]) + factor(factors[[2]]))
  expect_equal(drop(without_effects(y, factors)), unname(residuals(plain)), tolerance = 1e-5)
  x <- cbind(diag(6)[factors[[1]], ], diag(4)[factors[[2]], ])
  ridge <- y - x %*% solve(crossprod(x) + diag(rep(c(3, 9), c(6, 4))), crossprod(x, y))
  expect_equal(without_effects(y, factors, ridges = c(3, 9)), ridge, tolerance = 1e-5)
})
