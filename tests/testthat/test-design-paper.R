test_that("the ten published designs have their known values", {
  values <- paper_values()
  expect_equal(nrow(values), 10)
  for (row in split(values, seq_len(10))) {
    design <- paper_example(row$experiment, row$kappa)$designs[[row$criterion]]
    found <- c(design_criteria(design)[1:2], design_criteria(design, average = "log")[1:2])
    expected <- row[c("D", "I", "D_mean_log", "I_mean_log")]
    expect_lt(max(abs(unlist(found) - unlist(expected))), 1e-8)
  }
})

test_that("only the paper's own settings are offered", {
  expect_refusal(paper_example("sweetener"), "`kappa` must be 0.5, 5, 10 or 30")
  expect_refusal(paper_example("cocktail", 5), "no `kappa`")
  expect_refusal(paper_example("soup"), "\"cocktail\" or \"sweetener\"")
})
