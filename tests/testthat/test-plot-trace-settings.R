test_that("the plot of a best blend shows the settings that were optimised, and no others", {
  region <- mixture_region(3, process = list(heat = c(20, 80), cup = c("glass", "paper")))
  truth <- function(x) -4 * (x$x1 - 0.4)^2 - (x$heat - 60)^2 / 900 + (x$cup == "paper")
  runs <- measured_runs(sample_region(region, 50, seed = 1), truth)
  fit <- fit_mixture(runs, smooth_model(region), "y")
  best <- best_mixture(fit, 50)
  expect_match(
    plot(best, engine = "ggplot2")$labels$subtitle, "heat [0-9.]+ \\([0-9.]+ to .*cup paper"
  )
  panels <- function(best) {
    layout <- ggplot2::ggplot_build(plot(best, type = "trace"))$layout$layout
    unlist(lapply(Filter(is.factor, layout[-1]), as.character), use.names = FALSE)
  }
  expect_equal(panels(best), c("x1", "x2", "x3", "heat", "cup"))
  expect_equal(panels(best_mixture(fit, 5, at = list(heat = 30))), c("x1", "x2", "x3", "cup"))

  layers <- ggplot2::ggplot_build(plot(best, type = "trace"))$data
  bands <- Find(function(x) !is.null(x$ymin) && nrow(x) > 60, layers)
  band <- subset(bands, PANEL == 4)
  along <- transform(best$mixture[rep(1, nrow(band)), ], heat = band$x)
  expect_equal(band$ymin, predict(fit, along, interval = "confidence")$lower)
})
