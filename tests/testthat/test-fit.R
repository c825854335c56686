test_that("a fit's table is read once, and again when it has changed", {
  withr::defer(assign("readings", NULL, the))
  fit <- list(data = data.frame(y = 1:3), model = scheffe_model(3, 1))
  n_read <- 0
  total <- function(fit) {
    stored_data(fit, function(model) {
      n_read <<- n_read + 1
      sum(fit$data$y)
    })
  }
  part <- replace(fit, "data", list(head(fit$data, 2)))
  expect_equal(c(total(fit), total(part), total(fit), total(part)), c(6, 3, 6, 3))
  expect_equal(n_read, 2)
  total(replace(fit, "arguments", list(list(weights = "y"))))
  expect_equal(n_read, 3)
})
