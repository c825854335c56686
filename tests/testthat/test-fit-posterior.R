smooth <- smooth_model(3)
ideal <- c(0.55, 0.3, 0.15)
pairs <- random_pairs(smooth, 24)
answers <- simulate_choices(pairs, cone_at(ideal), 60, seed = 1)
fit <- fit_choices(answers, smooth)

test_that("a measured fit with a known kernel is the Gaussian process of the textbook", {
  local_fixed_kernel()
  withr::local_seed(1)
  blends <- sample_region(3, 45, seed = 2)
  runs <- blends[c(1:25, 1:5), ]
  runs$y <- 500 + 20 * (cone_at(ideal)(runs) + rnorm(30, sd = 0.2))
  runs$block <- rep(1:3, 10)
  kernel <- plain_kernel("measured", 3)
  all <- plain_covariance(rbind(runs[1:3], blends), kernel)
  across <- all[-(1:30), 1:30]
  for (effects in list(character(), "block")) {
    shifts <- contr.sum(3)[runs$block, ]
    total <- all[1:30, 1:30] + diag(kernel$noise^2, 30) + 1e6 * length(effects) * tcrossprod(shifts)
    mean <- mean(runs$y) + drop(across %*% solve(total, runs$y - mean(runs$y)))
    se <- sd(runs$y) * sqrt(diag(all[-(1:30), -(1:30)] - across %*% solve(total, t(across))))
    own <- fit_mixture(runs, smooth, "y", effects = effects, batch = FALSE)
    predicted <- predict(own, blends)
    expect_lt(max(abs(predicted$utility - mean) / se), 0.01)
    expect_lt(max(abs(predicted$se / se - 1)), 0.01)
    left <- kernel$noise^2 * solve(total, runs$y - mean(runs$y))
    expect_equal(residuals(own), unname(left), tolerance = 1e-3)
  }
})

test_that("an unknown amplitude and length are integrated out, as on a grid", {
  local_fixed_kernel(free = c("bumps", "length", "noise"))
  withr::local_seed(2)
  blends <- sample_region(3, 30, seed = 3)
  y <- sin(9 * blends$x1[1:20]) * blends$x2[1:20] + rnorm(20, sd = 0.03)
  z <- (y - mean(y)) / sd(y)
  sds <- smooth_beliefs("measured", smooth$region)$sds[c("bumps", "length", "noise")]
  grid <- as.matrix(expand.grid(rep(list(seq(-3, 3, 0.5)), 3)))
  each <- apply(grid, 1, function(deviates) {
    kernel <- plain_kernel("measured", 3)
    kernel[names(sds)] <- unlist(kernel[names(sds)]) * exp(sds * deviates)
    all <- plain_covariance(blends, kernel)
    total <- all[1:20, 1:20] + diag(kernel$noise^2 + 1e-8, 20)
    gain <- all[21:30, 1:20] %*% solve(total)
    deviance <- sum(z * solve(total, z)) + determinant(total)$modulus + sum(deviates^2)
    c(-deviance / 2, gain %*% z, diag(all[21:30, 21:30] - gain %*% all[1:20, 21:30]))
  })
  weights <- proportions(exp(each[1, ] - max(each[1, ])))
  mean <- drop(each[2:11, ] %*% weights)
  se <- sqrt(drop((each[12:21, ] + (each[2:11, ] - mean)^2) %*% weights))
  predicted <- predict(fit_mixture(cbind(blends[1:20, ], y), smooth, "y"), blends[21:30, ])
  expect_lt(max(abs((predicted$utility - mean(y)) / sd(y) - mean) / se), 0.3)
  expect_lt(max(abs(log(predicted$se / sd(y) / se))), 0.2)
})

test_that("the approximation for choices agrees with a long run of MCMC", {
  local_fixed_kernel()
  withr::local_seed(3)
  blends <- sample_region(3, 14, seed = 4)
  kernel <- plain_kernel("choice", 3)
  centre <- plain_mean(blends, kernel)
  root <- chol(plain_covariance(blends, replace(kernel, "level", 0)) + diag(1e-9, 14))
  # Few answers, and a pair on which all agree.
  tallies <- cbind(
    blends[1:10, ], choice_set = rep(1:5, each = 2), chosen = c(8, 0, 5, 3, 2, 6, 4, 4, 7, 1)
  )
  log_likelihood <- function(u) {
    gaps <- u[1:10] - u[c(2, 1, 4, 3, 6, 5, 8, 7, 10, 9)]
    sum(tallies$chosen * plogis(gaps, log.p = TRUE))
  }
  now <- numeric(14)
  chain <- vapply(1:60000, function(step) {
    proposed <- sqrt(0.8) * now + sqrt(0.2) * drop(rnorm(14) %*% root)
    if (log(runif(1)) < log_likelihood(centre + proposed) - log_likelihood(centre + now)) {
      now <<- proposed
    }
    (centre + now)[-1] - (centre + now)[[1]]
  }, numeric(13))
  own <- fit_choices(tallies, smooth, answer = "count", batch = FALSE)
  predicted <- predict(own, blends[-1, ], reference = unlist(blends[1, ]))
  expect_lt(max(abs(predicted$utility - rowMeans(chain)) / apply(chain, 1, sd)), 0.1)
  expect_lt(max(abs(predicted$se / apply(chain, 1, sd) - 1)), 0.1)
})

test_that("intervals cover as they claim when the truth comes from the prior", {
  withr::local_seed(4)
  blends <- sample_region(3, 34, seed = 5)
  covered <- replicate(repetitions(60, 6), {
    truth <- plain_surface(blends, plain_kernel("choice", 3, random = TRUE))
    own <- fit_choices(tallied_pairs(blends[1:24, ], truth, 30), smooth, answer = "count")
    limits <- predict(
      own, blends[25:34, ], reference = unlist(blends[1, ]), interval = "confidence", level = 0.8
    )
    gaps <- truth[25:34] - truth[[1]]
    kernel <- plain_kernel("measured", 3, random = TRUE)
    truth <- plain_surface(blends, kernel)
    runs <- cbind(blends[1:24, ], y = truth[1:24] + rnorm(24, sd = kernel$noise))
    measured <- predict(
      fit_mixture(runs, smooth, "y"), blends[25:34, ], interval = "confidence", level = 0.8
    )
    c(
      mean(limits$lower < gaps & gaps < limits$upper),
      mean(measured$lower < truth[25:34] & truth[25:34] < measured$upper)
    )
  })
  expect_lt(max(abs(rowMeans(covered) - 0.8)), 0.08 * sqrt(60 / ncol(covered)))
})

test_that("it finds a peak that order 2 misses, and its bound holds", {
  bell <- function(blends) 3 * exp(-colSums((t(blends) - c(0.7, 0.2, 0.1))^2) / 0.06)
  data <- simulate_choices(
    choice_design(smooth, n_sets = 30, criterion = "best", seed = 1), bell, 100, seed = 1
  )
  best <- best_mixture(fit_choices(data, smooth))
  expect_lt(3 - bell(best$mixture), min(0.15, quantile(best$regret, 0.95)))
  expect_warning(quadratic <- best_mixture(fit_choices(data, scheffe_model(3, 2))), "smooth_model")
  expect_gt(3 - bell(quadratic$mixture), 0.3)
})

test_that("the best blend and the draws' regrets agree with a dense sample", {
  dense <- sample_region(3, 20000, seed = 1)
  best <- best_mixture(fit, n_draws = 200)
  expect_gte(best$utility, max(predict(fit, dense)$utility))
  surface <- fit_surface(fit)
  draws <- random_draws(surface, 200, 1, NULL)
  at <- t(rbind(best$mixture, dense))
  utilities <- model_utilities(surface$model, draws[-1, ], at, NULL, NULL)
  lost <- apply(utilities, 1, max) - utilities[, 1]
  expect_equal(find_best(new_decision(surface), draws, NULL)$regrets[-1], lost, tolerance = 0.05)
  # The reported regret also has the variance between the anchors, whose mean is zero.
  expect_equal(mean(best$regret) / mean(lost), 1, tolerance = 0.05)
})

test_that("a fit exists for separated data, for one answer and for two runs", {
  certain <- simulate_choices(pairs, cone_at(ideal, 1e4), 40, seed = 1)
  expect_error(
    fit_choices(certain[certain$choice_set < 7, ], scheffe_model(3, 2)),
    class = "mixchoice_separated"
  )
  expect_lt(distance_to(best_mixture(fit_choices(certain, smooth), 10)$mixture, ideal), 0.15)
  one <- predict(fit_choices(answers[1:2, ], smooth), answers[1:2, ])
  expect_true(all(is.finite(one$se) & one$se > 0.2))
  same <- cbind(answers[c(1, 1), c("choice_set", "x1", "x2", "x3")], chosen = 1:0)
  expect_true(is.finite(best_mixture(fit_choices(same, smooth), 10)$utility) |> suppressWarnings())
  two <- fit_mixture(cbind(sample_region(3, 2, seed = 1), y = 1:2), smooth, "y")
  expect_true(all(is.finite(unlist(predict(two, diag(3))))))
})

test_that("a response without error is passed through, in any unit", {
  runs <- sample_region(3, 80, seed = 1)
  truth <- function(x) sin(5 * x$x1) + x$x2^2
  for (unit in c(1e-9, 1e9)) {
    own <- fit_mixture(cbind(runs[1:60, ], y = unit * (1000 + truth(runs[1:60, ]))), smooth, "y")
    expect_lt(
      max(abs(predict(own, runs[61:80, ])$utility / unit - 1000 - truth(runs[61:80, ]))), 0.02
    )
  }
})

test_that("a trace ingredient and settings count as much as the main ingredients", {
  region <- mixture_region(
    c("milk", "cream", "salt"),
    lower = c(cream = 20, salt = 0.1), upper = c(cream = 80, salt = 0.6), total = 200,
    process = list(heat = c(60, 90), pack = c("cup", "cone", "tub"))
  )
  model <- smooth_model(region)
  liking <- function(x) {
    -abs(x$salt - 0.25) * 8 - ((x$cream - 60) / 30)^2 - ((x$heat - 70) / 15)^2 + (x$pack == "cone")
  }
  own <- fit_choices(simulate_choices(random_pairs(model, 60), liking, 80, seed = 1), model)
  best <- best_mixture(own, 50)
  expect_gt(liking(best$mixture), 0.75)
  ranges <- summary(own)$ranges
  expect_equal(ranges[c("salt", "heat", "pack"), "span"], c(2.8, 16 / 9, 1), tolerance = 0.2)
  expect_equal(mixture_effects(own)$change, ranges$change[1:3])

  limited <- best_mixture(
    own, 20, at = list(pack = "tub", salt = 0.5), rules = design_rules(step = list(cream = 10))
  )
  steps <- cbind(milk = 199.5 - 2:8 * 10, cream = 2:8 * 10, limited$mixture[rep(1, 7), 3:5])
  expect_equal(limited$mixture$cream, steps$cream[[which.max(predict(own, steps)$utility)]])
  expect_equal(limited$mixture$salt, 0.5)
  expect_equal(limited$cost, 3, tolerance = 0.2)
  levels <- cbind(best$mixture[rep(1, 3), 1:4], pack = c("cup", "cone", "tub"))
  expect_equal(
    mean(predict(own, levels, reference = best$mixture[1:4])$utility), 0, tolerance = 1e-6
  )
})

test_that("a none option and a current product are estimated", {
  current <- c(x1 = 0.2, x2 = 0.2, x3 = 0.6)
  model <- smooth_model(3, no_choice = TRUE, current = current)
  liking <- function(x) 3 * exp(-colSums((t(x) - ideal)^2) / 0.2) - 1.5
  design <- choice_design(model, n_sets = 15, criterion = "best", seed = 1)
  own <- fit_choices(simulate_choices(design, liking, 200, seed = 1), model)
  tested <- as.data.frame(design)[3:5]
  predicted <- predict(own, tested)
  expect_lt(max(abs(predicted$utility - liking(tested)) / predicted$se), 3.5)
  expect_lt(median(predicted$se), 0.2)
  best <- best_mixture(own, 50)
  expect_gt(best$current$chance, 0.99)
  expect_equal(
    best$current$gain, liking(best$mixture) - liking(rbind(as.data.frame(t(current)))),
    tolerance = 0.2, ignore_attr = TRUE
  )
})

test_that("tallies, weights, rankings, ties and positions are fitted", {
  at <- sample_region(3, 10, seed = 2)
  tallies <- aggregate(chosen ~ choice_set + x1 + x2 + x3, answers, sum)
  expect_equal(
    predict(fit_choices(tallies, smooth, answer = "count"), at), predict(fit, at), tolerance = 0.02
  )
  doubled <- fit_choices(cbind(answers, w = 2), smooth, weights = "w")
  twice <- fit_choices(replace(tallies, "chosen", 2 * tallies$chosen), smooth, answer = "count")
  expect_equal(predict(doubled, at), predict(twice, at), tolerance = 0.02)

  withr::local_seed(1)
  sets <- cbind(choice_set = rep(1:12, each = 4), sample_region(3, 48, seed = 1))
  ranks <- cbind(respondent = rep(1:60, each = 48), sets[rep(1:48, 60), ])
  felt <- cone_at(ideal)(ranks[3:5]) - log(rexp(nrow(ranks)))
  ranks$chosen <- ave(-felt, ranks$respondent, ranks$choice_set, FUN = rank)
  extremes <- replace(ranks, "chosen", (ranks$chosen == 1) - (ranks$chosen == 4))
  for (own in list(
    fit_choices(ranks, smooth, answer = "rank"),
    fit_choices(extremes, smooth, answer = "best_worst")
  )) {
    expect_lt(distance_to(best_mixture(own, 5)$mixture, ideal), 0.1)
  }

  ordered <- cbind(answers, position = (answers$respondent + answers$alternative) %% 2 + 1)
  utility <- matrix(cone_at(ideal)(ordered[4:6]) + 0.5 * (ordered$position == 1), 2)
  pick <- max.col(t(rbind(utility, colMeans(utility) - 1)) - log(rexp(3 * ncol(utility))))
  ordered$chosen <- 1 * as.vector(rbind(pick != 2, pick != 1))
  own <- fit_choices(ordered, smooth, ties = TRUE, position = TRUE)
  expect_equal(unname(own$coefficients[c("(first)", "(tie)")]), c(0.5, -1), tolerance = 0.15)
  expect_output(print(own), "(tie)", fixed = TRUE)
  expect_lt(compare_fits(own, folds = 3)$log_loss, log(3))
})

camps <- list(c(0.7, 0.2, 0.1), c(0.1, 0.3, 0.6))
divided <- do.call(rbind, lapply(1:2, function(k) {
  own <- simulate_choices(pairs, cone_at(camps[[k]]), c(72, 48)[[k]], seed = k)
  cbind(replace(own, "respondent", own$respondent + 100 * k), camp = letters[[k]])
}))

test_that("two camps each get their own blend, whether they are known or hidden", {
  hidden <- fit_choices(divided, smooth, segments = 1:3)
  known <- fit_choices(divided, smooth, by = "camp")
  expect_lt(known$by_test$p_value, 1e-6)
  for (own in list(hidden, known)) {
    expect_equal(unname(own$shares), c(0.6, 0.4), tolerance = 0.03)
    best <- best_mixture(own, 30, products = 2)
    for (k in 1:2) {
      limits <- best$intervals[[k]]
      expect_true(all(limits$lower < camps[[k]] + 0.05 & limits$upper > camps[[k]] - 0.05))
      expect_lt(distance_to(best$mixture[k, ], camps[[k]]), 0.2)
    }
    expect_output(print(summary(own)), "best blend for them")
    expect_s3_class(plot(own), "ggplot")
    expect_length(as_prior(own)$parts, 2)
  }
  expect_null(fit_choices(answers, smooth, segments = 1:2)$shares)
})

test_that("the test of groups has about its level", {
  p <- vapply(1:40, function(seed) {
    data <- simulate_choices(pairs, cone_at(ideal), 30, seed = seed)
    fit_choices(cbind(data, half = data$respondent %% 2), smooth, by = "half")$by_test$p_value
  }, 1)
  expect_gt(ks.test(p, "punif")$p.value, 0.01)
})

test_that("each person's own departure is found, and clustering widens the intervals", {
  prior <- prior_mixed(prior_mean(prior_vague(smooth)), sd = 1)
  data <- simulate_choices(pairs, prior, 100, seed = 1)
  mixed <- fit_choices(data, smooth, random = TRUE)
  at <- sample_region(3, 30, seed = 1)
  truth <- model_utilities(smooth, attr(data, "beta"), t(at), NULL, NULL)
  found <- model_utilities(mixed$basis, mixed$individual, t(at), NULL, NULL)
  expect_gt(
    cor(as.vector(scale(truth, scale = FALSE)), as.vector(scale(found, scale = FALSE))), 0.7
  )
  expect_equal(
    spread_of_people(fit_surface(mixed)), sqrt(mean(apply(truth, 2, var))), tolerance = 0.2
  )
  expect_equal(nrow(best_mixture(mixed, 5, products = 2)$mixture), 2)
  expect_equal(as_prior(mixed)$family, "mixed")
  expect_equal(as_prior(update(mixed, correlated = TRUE, n_draws = 64))$family, "mixed")

  # Saying everything five times tells no more.
  copies <- do.call(
    rbind, lapply(1:5, function(k) replace(answers, "choice_set", answers$choice_set + 100 * k))
  )
  se <- function(own) mean(predict(own, answers[1:48, ], "share")$se)
  expect_lt(se(fit_choices(copies, smooth)), 0.8 * se(fit))
  expect_equal(se(fit_choices(copies, smooth, cluster = TRUE)) / se(fit), 1, tolerance = 0.12)
  surveyed <- fit_choices(cbind(answers, w = 1000), smooth, cluster = TRUE, weights = "w")
  expect_equal(predict(surveyed, at), predict(fit_choices(answers, smooth, cluster = TRUE), at))
})

test_that("a smooth fit becomes the prior of a design and of a later fit", {
  at <- sample_region(3, 50, seed = 3)
  prior <- as_prior(fit)
  own <- predict(fit, at)
  drawn <- model_utilities(smooth, prior$draws, t(at), NULL, NULL)
  expect_lt(max(abs(colMeans(drawn) - own$utility) / own$se), 0.3)
  expect_equal(apply(drawn, 2, sd), own$se, tolerance = 0.15)

  second <- choice_design(smooth, prior, 6, criterion = "best", seed = 1)
  expect_lt(median(apply(matrix(second$mixtures, 3), 2, distance_to, ideal)), 0.25)
  more <- simulate_choices(second, cone_at(ideal), 60, seed = 2)
  both <- predict(
    fit_choices(rbind(answers, replace(more, "choice_set", more$choice_set + 24)), smooth), at
  )
  expect_lt(
    max(
      abs(predict(fit_choices(more, smooth, prior = prior), at)$utility - both$utility) / both$se
    ),
    1.5
  )
  expect_error(choice_design(smooth_model(4), prior, 6), "a different meaning")
})

test_that("a vague prior's guess and width reach a smooth fit", {
  few <- answers[1:2, ]
  guessed <- fit_choices(few, smooth, prior = prior_vague(smooth, best = c(0.1, 0.1, 0.8)))
  expect_lt(distance_to(summary(guessed)$best, c(0.1, 0.1, 0.8)), 0.15)
  same <- cbind(answers[c(1, 1), c("choice_set", "x1", "x2", "x3")], chosen = 1:0)
  se <- function(...) predict(fit_choices(same, smooth, ...), diag(3))$se
  expect_equal(se(prior = prior_vague(smooth, sd = 0.1)) / se() / 0.1, rep(1, 3), tolerance = 0.05)
})

test_that("what has no meaning is refused with a pointer", {
  for (generic in list(coef, vcov, confint, as.data.frame, variable.names)) {
    expect_error(generic(fit), "mixture_effects", class = "mixchoice_error")
  }
  expect_error(anova(fit_choices(answers, scheffe_model(3, 1)), fit), "compare_fits")
  expect_error(fit_choices(answers, smooth, firth = TRUE), "already keeps")
  expect_error(design_power(pairs), "design_regret")
  many <- cbind(sample_region(3, 20001, seed = 1), y = 1:20001)
  expect_error(fit_mixture(many, smooth, "y"), "20,000 different blends")
  expect_error(smooth_model(31), "up to 30")
})

test_that("a fit is the same on any number of threads, and its rows agree with its predictions", {
  expect_identical(
    withr::with_options(list(mixchoice.threads = 1), fit_choices(answers, smooth)), fit
  )
  expect_equal(fitted(fit), predict(fit, answers, "share")$share)
  expect_equal(sum(answers$chosen * log(fitted(fit))), as.vector(logLik(fit)), tolerance = 1e-6)
  expect_equal(dim(simulate(fit, 2)), c(nrow(answers), 2))
})

test_that("a polynomial's posterior for choices is the mode of plain R's", {
  model <- scheffe_model(mixture_region(3, upper = c(x3 = 0.02)), 2)
  few <- simulate_choices(random_pairs(model, 3), 1:5, 10, seed = 1)
  prior <- prior_normal(c(1, 0, -1, 2, 0), cov = 4 * (diag(5) + 0.5))
  x <- with(few, cbind(x1, x2, x1 * x2, x1 * x3, x2 * x3))
  gaps <- x[few$chosen == 1, ] - x[few$chosen == 0, ]
  precision <- solve(prior$parameters$cov)
  loss <- function(b) {
    off <- b - prior$parameters$mean
    sum(off * (precision %*% off)) / 2 - sum(plogis(gaps %*% b, log.p = TRUE))
  }
  mode <- optim(numeric(5), loss, method = "BFGS", control = list(reltol = 1e-14), hessian = TRUE)
  own <- fit_choices(few, model, prior = prior)
  expect_equal(unname(coef(own)), mode$par, tolerance = 1e-4)
  expect_equal(unname(vcov(own)), solve(mode$hessian), tolerance = 1e-4)
  expect_equal(
    attr(logLik(own), "df"), 5 - sum(diag(solve(mode$hessian, precision))), tolerance = 1e-3
  )
  expect_equal(coef(update(own)), coef(own))
  expect_error(fit_choices(few, model, prior = 1:5), "how uncertain")
})

test_that("a wide prior changes nothing, also where people differ", {
  model <- scheffe_model(3, 1)
  wide <- prior_normal(c(0, 0), sd = 300)
  for (more in list(list(), list(cluster = TRUE), list(by = "camp"), list(random = "x1"))) {
    fits <- lapply(
      list(NULL, wide),
      function(prior) do.call(fit_choices, c(list(divided, model, prior = prior), more))
    )
    expect_equal(coef(fits[[2]]), coef(fits[[1]]), tolerance = 1e-3)
    expect_equal(solve(vcov(fits[[2]])), solve(vcov(fits[[1]])), tolerance = 0.02)
  }
  tight <- prior_normal(c(5, 5), sd = 0.01)
  expect_warning(fit_choices(divided, model, prior = tight), "contradict")
  steadied <- fit_choices(divided, model, segments = 2, prior = tight)
  expect_equal(as.vector(steadied$segments), rep(5, 4), tolerance = 0.02)
})

test_that("a polynomial's posterior for measurements integrates over the error", {
  runs <- cbind(sample_region(3, 5, seed = 1), y = c(3.1, 4.5, 2.2, 5, 3.9))
  model <- scheffe_model(3, 2)
  x <- with(runs, cbind(x1, x2, x3, x1 * x2, x1 * x3, x2 * x3))
  start <- c(3, 3, 3, 0, 0, 0)
  logs <- seq(-20, 6, 0.02) + log(sd(runs$y))
  each <- vapply(logs, function(log) {
    total <- 4 * tcrossprod(x) + diag(exp(2 * log), 5)
    gain <- 4 * t(solve(total, x))
    gap <- runs$y - x %*% start
    deviance <- sum(gap * solve(total, gap)) + determinant(total)$modulus -
      2 * dt(log - log(sd(runs$y) / 3), 4, log = TRUE)
    c(-deviance / 2, start + gain %*% gap, diag(4 * (diag(6) - gain %*% x)))
  }, numeric(13))
  weights <- proportions(exp(each[1, ]))
  mean <- drop(each[2:7, ] %*% weights)
  own <- fit_mixture(runs, model, "y", prior = prior_normal(start, sd = 2))
  expect_equal(unname(coef(own)), unname(mean), tolerance = 1e-4)
  expect_equal(
    unname(diag(vcov(own))), as.vector((each[8:13, ] + (each[2:7, ] - mean)^2) %*% weights),
    tolerance = 1e-4
  )
  expect_equal(fitted(own), drop(x %*% coef(own)), ignore_attr = TRUE)

  # A prior for choices says nothing of the level.
  vague <- lapply(c(0, 1000), function(shift) {
    fit_mixture(replace(runs, "y", runs$y + shift), model, "y", prior = prior_vague(model))
  })
  expect_equal(
    predict(vague[[2]], runs)$utility - 1000, predict(vague[[1]], runs)$utility, tolerance = 1e-3
  )
})

test_that("predict() gives the intervals of lm()", {
  runs <- cbind(sample_region(3, 12, seed = 1), y = sin(1:12))
  own <- fit_mixture(runs, scheffe_model(3, 1), "y")
  for (interval in c("confidence", "pred")) {
    expected <- predict(lm(y ~ 0 + ., runs), runs, interval = interval, level = 0.9)
    expect_equal(
      as.matrix(predict(own, runs, interval = interval, level = 0.9)[3:4]), expected[, 2:3],
      ignore_attr = TRUE
    )
  }
  shares <- predict(fit, answers[1:6, ], "share", interval = "confidence")
  expect_true(with(shares, all(0 < lower & lower < share & share < upper & upper < 1)))
  expect_equal(shares$lower[c(1, 3)], 1 - shares$upper[c(2, 4)])
})

test_that("a few further runs keep the earlier estimate of the error", {
  withr::local_seed(1)
  runs <- function(n) {
    blends <- sample_region(3, n)
    cbind(blends, y = blends$x1 * blends$x2 + rnorm(n, sd = 0.2))
  }
  for (model in list(smooth, scheffe_model(3, 2))) {
    first <- fit_mixture(runs(40), model, "y")
    sigmas <- replicate(10, sigma(fit_mixture(runs(3), model, "y", prior = as_prior(first))))
    expect_lt(max(abs(log(sigmas / sigma(first)))), 0.4)
  }
})

test_that("measurements that contradict a prior, or that effects take up, are named", {
  runs <- sample_region(3, 12, seed = 1)[rep(1:12, 2), ]
  runs$y <- 100 * cone_at(ideal)(runs) + sin(1:24)
  model <- scheffe_model(3, 2)
  expect_warning(fit_mixture(runs, model, "y", prior = prior_vague(model)), "contradict")
  wide <- expect_silent(fit_mixture(runs, model, "y", prior = prior_vague(model, sd = 200)))
  expect_equal(summary(wide)$lack_of_fit, summary(fit_mixture(runs, model, "y"))$lack_of_fit)
  expect_error(fit_mixture(cbind(runs, respondent = 1:24), smooth, "y"), "every difference")

  guessed <- fit_mixture(runs[1:2, ], smooth, "y", prior = prior_vague(smooth, c(0, 0, 1)))
  plain <- fit_mixture(runs[1:2, ], smooth, "y")
  expect_gt(predict(guessed, t(c(0, 0, 1)))$utility, predict(plain, t(c(0, 0, 1)))$utility)
})

test_that("the advantage of being first is in a smooth fit's summary and intervals", {
  served <- transform(answers, position = (alternative + respondent) %% 2)
  fit <- fit_choices(served, smooth, position = TRUE)
  plain <- fit_choices(served, scheffe_model(3, 3), position = TRUE)
  expect_equal(confint(fit, "(first)"), confint(plain, "(first)"), tolerance = 0.05)
  expect_output(print(summary(fit)), "\\(first\\)")
  expect_refusal(confint(fit, "x1"), "`parm`")
  expect_refusal(confint(fit_choices(served, smooth)), "no coefficients")
})
