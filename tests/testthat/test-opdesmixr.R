test_that("deterministic functions return what opdesmixr 0.1 returned", {
  recorded <- readRDS(test_path("fixtures", "opdesmixr-0.1.rds"))
  for (call in names(recorded)) {
    found <- eval(str2lang(call))
    found <- if (is.data.frame(found)) as.data.frame(found) else found
    expect_equal(found, recorded[[call]], tolerance = 1e-9, label = call)
  }
})

test_that("a choice search has opdesmixr's fields, and is as good as its 19.84233", {
  for (method in c("B", "D")) {
    result <- mnl_mixture_coord_exch(
      3, 2, 8, 10,
      beta = 1:7 / 3, opt_method = method, verbose = 0, seed = 1
    )
    expect_named(result, c(
      "X_orig", "X", "beta", "opt_crit_value_orig", "opt_crit_value", "n_iter",
      "efficiency_value_per_iteration", "opt_crit", "q", "seed", "n_pv"
    ))
    expect_lte(result$opt_crit_value, 19.84234)
    expect_equal(result$opt_crit_value, mnl_get_opt_crit_value(result$X, 1:7 / 3, 3))
    expect_equal(result$opt_crit_value_orig, mnl_get_opt_crit_value(result$X_orig, 1:7 / 3, 3))
    expect_equal(result$X_orig, mnl_create_random_initial_design(3, 2, 8, result$seed))
    expect_length(result$efficiency_value_per_iteration, result$n_iter + 1)
  }
})

test_that("a Gaussian search reaches the simplex lattice on opdesmixr's scale", {
  result <- mixture_coord_ex(5, order = 2, n_runs = 6, q = 3, verbose = 0, seed = 1)
  expect_equal(result$opt_crit_value, log(24), tolerance = 1e-6)
  expect_equal(dim(result$X), c(6, 3))
  expect_message(again <- gaussian_mixture_coord_exch(X = result$X, order = 2), "D-optimality")
  expect_identical(again$X_orig, result$X)
})

test_that("all designs can be kept, and their best is the usual result", {
  search <- function(...) {
    mnl_mixture_coord_exch(3, 2, 6, 3, beta = 1:7, opt_crit = "I", verbose = 0, seed = 2, ...)
  }
  values <- vapply(search(save_all_designs = TRUE), `[[`, 1, "opt_crit_value")
  expect_length(values, 3)
  expect_equal(min(values), search(n_cores = 2)$opt_crit_value)
})

test_that("FDS simulations have opdesmixr's layout and the paper's level", {
  withr::local_seed(1)
  cocktail <- paper_example("cocktail")
  x <- as.array(cocktail$designs$I, scale = "pseudo")
  curve <- mnl_get_fds_simulations(x, as.matrix(cocktail$prior), 3, 5000)
  expect_equal(curve$fraction, (0:10000) / 10000)
  expect_equal(median(curve$pred_var), 1.61, tolerance = 0.02)
})

test_that("results and Cox directions are plotted", {
  withr::local_pdf(NULL)
  result <- mnl_mixture_coord_exch(3, 2, 6, 1, beta = 1:7, verbose = 0, plot_designs = TRUE)
  expect_s3_class(mnl_plot_result(result), "ggplot")
  expect_s3_class(gaussian_plot_result(gaussian_mixture_coord_exch(5, 4, 1, verbose = 0)), "ggplot")
  expect_silent(print(plot_cox_direction(c(0.2, 0.5, 0.3))))
})

test_that("mistakes are named in opdesmixr's terms", {
  x <- mnl_create_random_initial_design(3, 2, 8, seed = 1)
  expect_refusal(mnl_get_Ps(x, 1:6, 1), "`transform_beta = TRUE` needs 7")
  expect_refusal(mnl_mixture_coord_exch(3, 2, 5, beta = 1:7), "`S` must be at least 6")
  expect_refusal(mnl_get_opt_crit_value(x, 1:7, 3, opt_crit = 2), "`opt_crit`")
  expect_warning(expect_equal(mnl_get_opt_crit_value(x[, , 1:3], 1:7, 3), Inf), "singular")
})
