test_that("80 starts of the paper's algorithm match or beat each published design", {
  values <- paper_values()
  for (row in split(values, seq_len(10))) {
    example <- paper_example(row$experiment, row$kappa)
    design <- choice_design(
      example$model, example$prior, dim(as.array(example$designs$D))[[3]],
      criterion = row$criterion, n_starts = 80, seed = 1, control = exchange()
    )
    expect_lte(design$value, row[[row$criterion]])
    expect_identical(design$value, design_criteria(design)[[row$criterion]])
  }
})

test_that("the default search comes within 0.02% of the best known designs", {
  values <- paper_values()
  for (row in split(values, seq_len(10))) {
    example <- paper_example(row$experiment, row$kappa)
    n_sets <- dim(as.array(example$designs$D))[[3]]
    design <- choice_design(example$model, example$prior, n_sets, 2, row$criterion, seed = 7)
    scale <- if (row$criterion == "D") exp else identity
    expect_lt(scale(design$value) / scale(row$best_known), 1.0002)
  }
})

test_that("one pair for one coefficient has the known optimal distance", {
  # The information d^2 p (1 - p) is largest where the utilities differ by 2.3994.
  for (method in c("auto", "exchange")) {
    design <- choice_design(scheffe_model(2, 1), 10, 1, seed = 1, control = search_control(method))
    expect_equal(abs(diff(as.array(design)[1, , 1])), 0.23994, tolerance = 1e-3)
  }
})

test_that("any shape and criterion gives a feasible design that beats a random one", {
  criteria <- list(criterion_a("log"), criterion_i("average"), criterion_d("log"), "A", "D")
  for (seed in 1:15) {
    random <- random_design(seed, q = 2 + seed %% 3)
    size <- dim(as.array(random))
    design <- choice_design(
      random$model, random$prior, size[[3]], size[[2]], criteria[[1 + seed %% 5]],
      n_starts = 1, seed = seed, control = search_control(c("auto", "exchange")[[1 + seed %% 2]])
    )
    used <- design$criterion
    before <- design_criteria(random, reference = used$reference, average = used$average)
    expect_lt(design$value, before[[used$name]])
    expect_equal(design$value, min(design$search$starts$value), tolerance = 1e-8)
    expect_true(all(as.array(design) >= random$model$region$lower))
    expect_equal(as.vector(colSums(as.array(design))), rep(1, prod(size[2:3])))
  }
})

test_that("a prior so wide that random designs are singular still gives a design", {
  prior <- prior_normal(numeric(6), sd = 300, n_draws = 16)
  design <- choice_design(scheffe_model(3, 3), prior, 6, n_starts = 2, seed = 1)
  expect_true(all(is.finite(unlist(design_criteria(design)))))
})

test_that("impossible requests are refused with what would work", {
  model <- scheffe_model(3, 3)
  expect_refusal(choice_design(model, 1:6, 5), "`n_sets` must be at least 6")
  expect_refusal(choice_design(model, 1:6, 1, n_alts = 4), "at least 2")
  expect_refusal(choice_design(model, 1:6, 8, n_alts = 1), "`n_alts`")
  expect_refusal(choice_design(model, 1:6, 8.5), "`n_sets`.*whole")
  expect_refusal(choice_design(model, 1:6, 8, criterion = "E"), "`criterion`")
  expect_refusal(choice_design(model, 1:6, 8, max_passes = 3), "`max_passes`.*search_control")
  expect_refusal(choice_design(model, 1:6, 8, seed = NA), "`seed`")
  expect_refusal(choice_design(model, 1:6, 1e9), "memory.*`n_sets`")
})

test_that("without a prior the vague one is used, and that is said once", {
  models <- list(scheffe_model(3, 1), scheffe_model(3, 2))
  for (model in list(models[[2]], models)) {
    said <- capture_messages(design <- choice_design(model, n_sets = 8, n_starts = 1, seed = 1))
    expect_length(said, 1)
    expect_match(said, "prior_vague")
  }
  expect_identical(design$goals[[2]]$prior, prior_vague(models[[2]]))
})
