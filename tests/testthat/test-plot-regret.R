test_that("the regret of a singular design is not called a saving", {
  singular <- data.frame(n_respondents = c(10, 20), regret = Inf, se = Inf, prefer_best = NA_real_)
  plot <- plot(structure(singular, class = c("mixchoice_regret", "data.frame")))
  expect_match(as.character(plot$data$panel[[1]]), "utility lost")
})
