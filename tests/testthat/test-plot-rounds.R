two_rounds <- function(model, liking, n_sets = 10) {
  fit <- first_fit(model, liking, n_sets)
  more <- simulate_choices(next_round(fit, 6, seed = 1), liking, 600, seed = 2)
  fit_choices(list(fit$data, more), model)
}

test_that("each round has a panel with its blends, and the cloud of best blends shrinks", {
  fit <- two_rounds(smooth_model(3), cone_at(c(0.5, 0.3, 0.2)))
  round <- next_round(fit, 4, seed = 1)
  for (engine in c("ggplot2", if (!nzchar(ggtern_problem())) "ggtern")) {
    expect_draws(plot(round, engine = engine))
  }
  layers <- Filter(
    function(layer) inherits(layer$geom, "GeomPoint"), plot(round, engine = "ggplot2")$layers
  )
  cloud <- layers[[1]]$data
  tasted <- layers[[2]]$data
  expect_equal(levels(tasted$design), c("Round 1", "Round 2", "Round 3, planned"))
  expect_equal(tasted$a[tasted$design == "Round 3, planned"], blends_of(round)$x1)
  expect_equal(
    sort(tasted$a[tasted$design == "Round 1"]), sort(unique(fit$data$x1[fit$data$round == 1]))
  )
  spread <- tapply(cloud$a, cloud$design, sd)
  expect_lt(spread[[2]], 0.7 * spread[[1]])
  expect_draws(plot(fit, type = "rounds", engine = "ggplot2"))
  expect_s3_class(
    layer_of(plot(round, shade = "none", engine = "ggplot2"), "GeomLabel"), "data.frame"
  )
  expect_refusal(plot(round, shade = "none", type = "rounds"), "takes only")
})

test_that("other numbers of ingredients show the best amounts with their intervals", {
  for (q in c(2, 4)) {
    fit <- two_rounds(smooth_model(q), cone_at(proportions(1:q)))
    plot <- plot(fit, type = "rounds")
    expect_draws(plot)
    bars <- layer_of(plot, "GeomLinerange")
    expect_equal(
      bars$amount[bars$round > 2], unlist(best_mixture(fit, 1)$mixture), ignore_attr = TRUE
    )
    last <- bars[bars$round > 2, c("least", "most")]
    expect_lt(max(abs(last - best_mixture(fit)$intervals[c("lower", "upper")])), 0.03)
  }
})

test_that("a round that cannot be fitted alone shows only its blends", {
  for (q in 3:4) {
    model <- scheffe_model(q, 2)
    tables <- lapply(1:2, function(k) {
      simulate_choices(
        random_pairs(model, c(2, 14)[[k]], k), dome_at(rep(1 / q, q), 3), 50, seed = k
      )
    })
    expect_draws(plot(next_round(fit_choices(tables, model), 3, seed = 1), engine = "ggplot2"))
  }
})
