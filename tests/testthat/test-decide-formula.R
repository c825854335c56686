region <- mixture_region(
  c("a", "b", "c"),
  lower = c(5, 10, 0), total = 50,
  process = list(heat = c(20, 80), cup = c("glass", "paper", "tin"))
)
blends <- sample_region(region, 40, seed = 1)

compiled_values <- function(formula) {
  compiled <- compile_formula(formula, region, "minimise", NULL)
  formula_values(compiled, t(data.matrix(blends)), region, NULL)
}

test_that("a compiled formula has the values that R gives it", {
  price <- list(a = 2, all = c(1, 2, 4))
  formulas <- list(
    ~a, ~ -a + 2 * (b - c) / 3, ~ price$a * a^1.5 + sqrt(c) + exp(-heat / 40) + log(b, 10),
    ~ sum(price$all * c(a, b, c)), ~ max(a, b) - min(c(a, b), 12) + abs(a - b) + log(heat),
    ~ pmax(a - 20, 0) + pmin(b, c), ~ ifelse(a > b & !(c >= 10) | heat < 30, a, 2 * b),
    ~ a + 3 * (c != 0) + (a <= 20) + (b == b), ~ I(a * heat) + ifelse(cup == "tin", 5, 1) * b,
    ~ a + match(cup, c("tin", "glass", "paper"))^2
  )
  for (formula in formulas) {
    plain <- vapply(seq_len(nrow(blends)), function(k) eval(formula[[2]], blends[k, ]), 1)
    expect_equal(compiled_values(formula), plain, label = deparse1(formula))
  }
})

test_that("a formula is refused if the engine cannot work it out", {
  expect_refusal(compiled_values(~ sin(a)), "cannot use `sin\\(a\\)`")
  expect_refusal(compiled_values(~ a + suger), "`suger`.*not a finite number.*a, b, c")
  expect_refusal(compiled_values(~ 2 + 3), "depends on its amounts")
  expect_refusal(compiled_values(~ c(a, b)), "one number for each blend")
  expect_refusal(compiled_values(~ a * cup), "Give each level a number")
  expect_refusal(compiled_values(~ c(1, 2) * c(a, b, c)), "cannot use")
  expect_refusal(best_mixture(measured_drink(), minimise = ~ log(sugar), margin = 1), "no finite")
})

test_that("a stored decision keeps the values that its formula had, and no environment", {
  price <- 3
  best <- best_mixture(measured_drink(), 5, minimise = bill ~ price * sugar, margin = 0.3)
  price <- 100
  expect_equal(best$saving$new, 3 * best$mixture$sugar)
  expect_output(print(best), "lowest bill \\(price \\* sugar\\)")
  expect_false(any(rapply(best$minimise, is.language)))
})
