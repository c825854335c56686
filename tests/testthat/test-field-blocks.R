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

test_that("two blocks of choice sets are as informative as the best split", {
  model <- scheffe_model(3, 1)
  blends <- sample_region(3, 20, seed = 1)
  design <- as_choice_design(cbind(choice_set = rep(1:10, each = 2), blends), model, c(0, 0))
  x <- as.matrix(blends[c(TRUE, FALSE), 1:2] - blends[c(FALSE, TRUE), 1:2])
  worth <- function(rows) log(det(crossprod(x[rows, ])) * det(crossprod(x[-rows, ])))
  found <- which(block_design(design, 2, seed = 1)$blocks == 1)
  expect_equal(worth(found), max(combn(10, 5, worth)), tolerance = 1e-3)
  expect_refusal(block_design(design, 11), "`n_blocks` must be at most 10")
})

test_that("two blocks of runs leave the most information beside their effects", {
  for (n in 10:11) {
    design <- as_mixture_design(sample_region(3, n, seed = n), scheffe_model(3, 2))
    worth <- function(rows) {
      design$blocks <- 1 + seq_len(n) %in% rows
      -log(det(lm_covariance(design)))
    }
    found <- block_design(design, 2, seed = 1)
    expect_equal(worth(which(found$blocks == 1)), max(combn(n, 5, worth)), tolerance = 1e-6)
  }
})

test_that("blocked runs can be fitted, or there is a warning", {
  model <- scheffe_model(4, 2)
  design <- mixture_design(model, 18, "D", seed = 1)
  for (n_blocks in c(2, 3, 6, 9)) {
    blocked <- expect_silent(block_design(design, n_blocks, seed = n_blocks))
    runs <- transform(as.data.frame(blocked), y = sin(run))
    fit <- suppressWarnings(fit_mixture(runs, model, "y"))
    expect_equal(df.residual(fit), 18 - 10 - (n_blocks - 1))
  }
  expect_caution(block_design(design, 10, seed = 1), "allow at most 9 blocks")
})

test_that("the printout of blocked runs says what their effects cost", {
  design <- mixture_design(scheffe_model(3, 2), 10, "D", seed = 1)
  blocked <- block_design(design, 3, seed = 1)
  efficiency <- (det(lm_covariance(design)) / det(lm_covariance(blocked)))^(1 / 6)
  expect_output(print(blocked), sprintf("%.1f%%", 100 * efficiency))
  expect_identical(design_criteria(blocked), design_criteria(design))
})
