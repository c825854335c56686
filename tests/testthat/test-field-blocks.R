cocktail <- paper_example("cocktail")

test_that("blocks are even in size and in their share of each replicated set", {
  sets <- rep(1:16, length.out = 100)
  design <- as_choice_design(as.array(cocktail$designs$D)[, , sets], cocktail$model, cocktail$prior)
  blocked <- block_design(design, 12, seed = 1)
  expect_setequal(tabulate(blocked$blocks), 8:9)
  counts <- table(set_numbers(design), blocked$blocks)
  expect_lte(max(apply(counts, 1, function(x) diff(range(x)))), 1)
  for (block in split(1:100, blocked$blocks)) {
    alone <- as_choice_design(as.array(design)[, , block], cocktail$model, cocktail$prior)
    expect_true(is.finite(design_criteria(alone)$D))
  }
  expect_identical(as_choice_design(as.data.frame(blocked), cocktail$model)$blocks, blocked$blocks)
})

test_that("two blocks are as informative as the best split", {
  model <- scheffe_model(3, 1)
  design <- as_mixture_design(sample_region(3, 10, seed = 1), model)
  x <- plain_mixtures(design)
  worth <- function(rows) log(det(crossprod(x[rows, ])) * det(crossprod(x[-rows, ])))
  # Runs 1 and 8 are near enough to be replicates, so they have to be apart.
  best <- max(combn(10, 5, function(rows) if (sum(c(1, 8) %in% rows) == 1) worth(rows) else -Inf))
  expect_equal(worth(which(block_design(design, 2, seed = 1)$blocks == 1)), best, tolerance = 1e-3)
  expect_refusal(block_design(design, 11), "`n_blocks` must be at most 10")
})
