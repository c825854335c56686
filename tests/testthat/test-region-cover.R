cover <- function(own, other) {
  covering_region(own, with_reach(adopt_region(other, own, NULL), NULL), NULL)
}

test_that("a region that holds the other stays as it is", {
  own <- mixture_region(3, upper = c(x1 = 0.6), constraints = list(~ x2 + 2 * x3 <= 1.2))
  expect_identical(cover(own, mixture_region(3, lower = c(0.3, 0.4, 0))), own)
})

test_that("the cover holds both regions, and keeps what both obey", {
  own <- mixture_region(
    3, lower = 0.1, constraints = list(~ x1 + x2 <= 0.7, ~ x1 <= 3 * x3),
    process = list(heat = c(60, 70), time = process_levels(1, 2))
  )
  other <- mixture_region(
    3, lower = c(0, 0.2, 0), constraints = list(~ x1 + x2 <= 0.8, ~ x1 <= 3 * x3),
    process = list(heat = c(65, 90), time = process_levels(2, 4))
  )
  both <- cover(own, other)
  for (region in list(own, other)) {
    expect_true(all(holds_points(both, data.matrix(sample_region(region, 200, seed = 1)))))
  }
  expect_setequal(both$constraints$label, other$constraints$label)
  expect_equal(unname(both$lower), c(0, 0.1, 0.1))
  expect_equal(attr(both$process$time, "values"), c(1, 2, 4))
})
