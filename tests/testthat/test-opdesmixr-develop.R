# The figures to beat are those of the develop branch for the same call.

search <- function(..., order = 2) {
  mnl_mixture_coord_exch(..., order = order, verbose = 0, seed = 1)
}
earlier <- mnl_create_random_initial_design(3, 2, 9, seed = 2)[, , 1:2]
control <- matrix(c(0.2, 0.3, 0.5), 6, 3, byrow = TRUE)

test_that("deterministic functions return what opdesmixr's develop branch returned", {
  recorded <- readRDS(test_path("fixtures", "opdesmixr-develop.rds"))
  for (call in names(recorded)) {
    expect_equal(eval(str2lang(call)), recorded[[call]], tolerance = 1e-9, label = call)
  }
})

test_that("probabilities and the FDS take process variables", {
  withr::local_seed(1)
  x <- mnl_create_random_initial_design(3, 3, 14, n_pv = 2, seed = 1)
  odds <- exp(as.vector(mnl_get_Xs(x, 2, 2, n_pv = 2) %*% sin(1:14)))
  expect_equal(mnl_get_Ps(x, sin(1:14), 2, 2, FALSE, n_pv = 2), odds / sum(odds))
  variances <- mnl_get_fds_simulations(x, sin(1:14), 2, 10000, n_pv = 2)$pred_var
  inverse <- solve(mnl_get_information_matrix(x, sin(1:14), 2, FALSE, n_pv = 2))
  volume <- 2^2 / 2
  average <- sum(inverse * mnl_create_moment_matrix(3, 2, n_pv = 2)) / volume
  expect_equal(mean(variances), average, tolerance = 0.03)
})

test_that("none has its share of the volume within any bounds", {
  moments <- mnl_create_moment_matrix(3, 2, 2, c(0, 3), J = 3, no_choice = TRUE)
  expect_equal(moments[15, ], c(numeric(14), 3^2 / 2 / 4))
})

test_that("searches with process variables are as good as the branch's", {
  for (k in 1:2) {
    result <- search(3, 2, 12, 5, beta = sin(1:10), n_pv = 1, opt_crit = k - 1)
    expect_lte(result$opt_crit_value, c(9.67555, 0.233677)[[k]])
    value <- mnl_get_opt_crit_value(result$X, sin(1:10), 2, k - 1, n_pv = 1)
    expect_equal(result$opt_crit_value, value)
    expect_equal(result[c("q", "n_pv")], list(q = 3, n_pv = 1))
    runs <- gaussian_mixture_coord_exch(
      12, 3, 5,
      order = 4, n_pv = 1, opt_crit = k - 1, verbose = 0, seed = 1
    )
    expect_lte(runs$opt_crit_value, c(2.622013, 0.485508)[[k]])
    expect_equal(runs$opt_crit_value, gaussian_get_opt_crit_value(runs$X, 4, k - 1, n_pv = 1))
  }
  expect_equal(without_settings(result, "choice")$X, result$X[1:3, , ])
  expect_equal(without_settings(runs, "measured")$X_orig, runs$X_orig[, 1:3])
})

test_that("so is a search with a none option", {
  result <- search(3, 2, 8, 5, beta = sin(1:7), no_choice = TRUE)
  expect_lte(result$opt_crit_value, 12.06843)
  value <- mnl_get_opt_crit_value(result$X, sin(1:7), 2, no_choice = TRUE)
  expect_equal(result$opt_crit_value, value)
})

test_that("fixed sets and alternatives stay, in the start too", {
  result <- search(3, 2, 8, 5,
    beta = sin(1:6), fixed_choice_sets = earlier, fixed_alternatives = control
  )
  expect_lte(result$opt_crit_value, 15.08443)
  for (x in result[c("X_orig", "X")]) {
    expect_equal(x[, , 1:2], earlier)
    expect_equal(t(x[, 1, 3:8]), control)
  }
  expect_equal(result$opt_crit_value_orig, mnl_get_opt_crit_value(result$X_orig, sin(1:6), 2))
})

test_that("random starts whose alternatives nearly coincide do not stop a search with rules", {
  result <- search(2, 4, 30, 1, beta = sin(1:3), fixed_alternatives = matrix(0.5, 30, 2))
  expect_equal(result$X[, 1, ], matrix(0.5, 2, 30))
})

test_that("shuffling changes the order alone, and follows the seed", {
  find <- function(shuffle) search(3, 3, 6, 1, beta = sin(1:6), randomize_final_designs = shuffle)$X
  expect_false(identical(find(TRUE), find(FALSE)))
  expect_identical(find(TRUE), find(TRUE))
  information <- function(x) mnl_get_information_matrix(x, sin(1:6), 2, TRUE)
  expect_equal(information(find(TRUE)), information(find(FALSE)))
})

test_that("what has no equivalent, or makes no sense, is refused with the reason", {
  find <- function(..., beta = sin(1:6)) search(3, 2, 8, 1, beta = beta, ...)
  expect_refusal(find(beta = 1:7, no_choice = TRUE, opt_crit = "I"), "D-criterion")
  expect_refusal(find(fixed_alternatives = control), "repeat one alternative in 8 rows")
  expect_refusal(find(fixed_alternatives = diag(3)[rep(1:2, 4), ]), "repeat one alternative")
  expect_refusal(find(fixed_choice_sets = earlier[, , rep(1, 8)]), "fewer than 8 sets")
  expect_refusal(find(fixed_choice_sets = 2 * earlier), "fixed_choice_sets")
  expect_refusal(find(no_choice = TRUE), "needs 7")
  expect_refusal(find(n_pv = 1, order = 3), "with process variables")
  expect_refusal(mnl_create_moment_matrix(3, 2, 1, pv_bounds = 2:1), "`pv_bounds`")
  expect_refusal(mnl_create_moment_matrix(3, no_choice = TRUE), "`J`")
  expect_refusal(gaussian_create_random_initial_design(10, 3, 2, seed = 3), "unnamed")
})
