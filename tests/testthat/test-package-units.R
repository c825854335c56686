# A measured response in another unit, or from another zero, must give the same decisions, and the
# same numbers once they are converted back.

abc <- mixture_region(c("a", "b", "c"))
blends <- rbind(lattice_blends(2), sample_region(abc, 12, seed = 1))
new_blends <- sample_region(abc, 3, seed = 2)
runs <- withr::with_seed(1, transform(
  blends[rep(1:18, 2), ],
  lot = rep(1:6, 6), y = 2 - 6 * ((a - 0.5)^2 + (c - 0.2)^2) + rnorm(6, sd = 0.1) + rnorm(36) / 10,
  thick = 0.5 + 3 * a + rnorm(36) / 10
))

fitters <- list(
  polynomial = function(data, y) fit_mixture(data, scheffe_model(abc, 2), y, effects = "lot"),
  smooth = function(data, y) fit_mixture(data, smooth_model(abc), y, effects = "lot"),
  mixed = function(data, y) fit_mixture(data, scheffe_model(abc, 2), y, random = "lot")
)

# Every result, converted back from the response `unit * (y + zero)`.
converted_results <- function(fitter, unit, zero) {
  to <- function(y) unit * (y + zero)
  level <- function(y) y / unit - zero
  data <- replace(runs, c("y", "thick"), to(runs[c("y", "thick")]))
  fit <- fitter(data, "y")
  thick <- fitter(data, "thick")
  decided <- function(...) {
    best <- best_mixture(..., n_draws = 50)
    expect_no_match(capture_output(print(best)), "NaN|\\bNA\\b")
    best
  }
  in_units <- function(best) {
    c(
      unlist(best$mixture), level = level(best$utility),
      c(se = best$se, regret = mean(best$regret), cost = best$cost, best$responses$cost) / unit
    )
  }
  limit <- list(response_limit(thick, upper = to(1.5)))
  wishes <- list(desirability(fit, to(0), to(3)), desirability(thick, to(0.5), to(3), to(0.5)))
  limits <- c(limit, list(response_limit(fit, lower = to(-5))))
  limited <- decided(fit, subject_to = limits)
  target <- decided(thick, goal = to(2))
  round <- next_round(fit, n_runs = 4, seed = 1)
  predicted <- predict(fit, new_blends, interval = "prediction")
  summary <- summary(fit)
  again <- fit_mixture(data[1:9, ], fit$model, "y", prior = as_prior(fit))
  list(
    predicted = c(level(unlist(predicted[-2])), predicted$se / unit),
    highest = in_units(decided(fit)), lowest = in_units(decided(fit, goal = "lowest")),
    held = in_units(decided(fit, at = list(a = 0.2))), limited = in_units(limited),
    stepped = in_units(decided(fit, rules = design_rules(step = 0.1))),
    limits = c(limited$responses$binds, limited$chance),
    target = c(level(target$utility), target$se / unit),
    is_hit = grepl("nearest", capture_output(print(target))),
    is_missed = grepl("nearest", capture_output(print(decided(thick, goal = to(4))))),
    desirable = unlist(decided(wishes)[c("mixture", "utility", "se")]),
    summary = c(unlist(summary$best), unlist(summary$ranges[3:5]) / unit, summary$pred.r.squared),
    effects = unlist(mixture_effects(fit)[c("effect", "se", "change")]) / unit,
    influence = c(hatvalues(fit), rstudent(fit), cooks.distance(fit)),
    rows = c(residuals(fit) / unit, level(simulate(fit, seed = 1)[[1]])),
    compared = compare_fits(fit, folds = 3)$rmse / unit,
    tested = if (fit_kind(fit)$is_testable) {
      c(drop1(fit)$`Pr(>F)`, anova(fit)$`Pr(>F)`, length(coef(reduce_model(fit))))
    },
    updated = level(predict(again, new_blends)$utility),
    now = round$forecast$now / unit, after = round$forecast$after / unit,
    regret = design_regret(round, n_respondents = 4)$regret / unit,
    criteria = summary(round)$criteria$I,
    limited_round = next_round(fit, n_runs = 4, subject_to = limit, seed = 1)$forecast$now / unit
  )
}

# A search takes another path after the smallest change, so a round's figures agree less closely.
searched <- c("after", "regret", "criteria")

for (kind in names(fitters)) {
  test_that(paste("a", kind, "fit gives the same results in any unit and from any zero"), {
    usual <- converted_results(fitters[[kind]], 1, 0)
    expect_gt(usual$limited[["cost"]], 0.05)
    changes <- list(c(1e9, 1e6), c(1e-9, 0), c(1, 1e6), c(1e7, -3e4), c(3e-4, 1e3), c(1e15, 0))
    for (change in changes[seq_len(repetitions(6, 2))]) {
      found <- converted_results(fitters[[kind]], change[[1]], change[[2]])
      for (name in names(Filter(length, usual))) {
        gaps <- abs(found[[name]] - usual[[name]]) / pmax(abs(usual[[name]]), 1e-3)
        expect_lt(
          max(gaps, na.rm = TRUE), if (name %in% searched) 0.25 else 0.02,
          label = paste("the error in", name, "with", toString(change))
        )
        expect_equal(is.na(found[[name]]), is.na(usual[[name]]))
      }
    }
  })
}
