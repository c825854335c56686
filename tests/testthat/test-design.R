test_that("the table and the array hold the same mixtures", {
  design <- paper_example("cocktail")$designs$D
  table <- as.data.frame(design)
  expect_named(table, c("choice_set", "alternative", "mango", "blackcurrant", "lemon"))
  expect_equal(unlist(table[2, ], use.names = FALSE), c(1, 2, 0.57, 0.33, 0.1))
  expect_equal(unlist(table[6, 3:5]), as.array(design)[, 2, 3])
  expect_equal(as.array(design, scale = "pseudo")[, 2, 1], c(0.6, 0.4, 0), ignore_attr = TRUE)
})

test_that("awkward ingredient names survive", {
  names <- c("cr\u00e8me fra\u00eeche", "100% {juice}", "=1+1")
  design <- choice_design(scheffe_model(names, 2), numeric(5), 6, n_starts = 1, seed = 1)
  table <- as.data.frame(design)
  expect_equal(names(table)[3:5], names)
  expect_identical(as.array(as_choice_design(data.frame(table), design$model)), as.array(design))
  expect_refusal(as_choice_design(table[-4], design$model), "100% \\{juice\\}")
})
