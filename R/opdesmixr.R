#' Moving from opdesmixr
#'
#' A script for opdesmixr 0.1 runs after its `library()` line is changed. These adapters have that
#' package's arguments, defaults, array layout, result fields and criterion scales. The main
#' interface finds better designs.
#'
#' | opdesmixr | main interface |
#' | --- | --- |
#' | `mnl_mixture_coord_exch()`, `mixture_coord_ex()` | [choice_design()] |
#' | `gaussian_mixture_coord_exch()` | [mixture_design()] |
#' | `mnl_get_opt_crit_value()` | [design_criteria()] with `average = "log"` |
#' | `gaussian_get_opt_crit_value()` | [design_criteria()]; its `D` lacks the `log(n)` |
#' | `mnl_get_information_matrix()` | [information_matrix()] |
#' | `mnl_get_Ps()` | [choice_probabilities()] |
#' | `mnl_get_Xs()` | [model_terms()] names its columns |
#' | `mnl_get_fds_simulations()` | [design_fds()], [plot_fds()] |
#' | `*_create_moment_matrix()` | [moments_matrix()] |
#' | `*_create_random_initial_design()` | [sample_region()] |
#' | `mnl_create_random_beta()` | [prior_point()] |
#' | `get_halton_draws()`, `get_correlated_halton_draws()` | [prior_normal()] |
#' | `transform_varcov_matrix()`, `transform_beta` | a [prior] in the full form is converted |
#' | `mnl_design_array_to_dataframe()` | [as.data.frame.mixchoice_design()] |
#' | `mnl_design_dataframe_to_array()` | [as_choice_design()] |
#' | `mnl_plot_result()`, `gaussian_plot_result()` | [plot_designs()] |
#' | `compute_cox_direction()`, `plot_cox_direction()` | none |
#'
#' For choices, the criteria are `mean(-log(det(M)))` and `mean(log(tr(M^-1 W)))`. For a Gaussian
#' response with `n` runs and `p` terms they are `log(n) - log(det(M)) / p` and `tr(M^-1 W)`.
#'
#' @section The develop branch:
#' The adapters also take the arguments that opdesmixr's develop branch adds. Name them: they come
#' after those of version 0.1, although that branch puts some in between.
#'
#' | argument | main interface |
#' | --- | --- |
#' | `n_pv`, `pv_bounds` | `process` in [mixture_region()] |
#' | `no_choice` | `no_choice` in [scheffe_model()], where the none option has utility zero |
#' | `fixed_choice_sets`, `fixed_alternatives` | [design_rules()] |
#' | `randomize_final_designs` | [questionnaire()] |
#'
#' Two searches have no equivalent and give an error. One is for the I-criterion with `no_choice`.
#' The other has `fixed_alternatives` that differ between sets, or that leave some sets without one.
#' If any sets or alternatives are fixed, the alternatives of a set are kept apart as under
#' [design_rules()], and that applies to the starting design too.
#'
#' Two values differ on purpose. With process variables, `mnl_get_Ps()` gives the logit
#' probabilities for the utilities `mnl_get_Xs()` times `beta`, which the develop branch does not.
#' With `no_choice` and `pv_bounds`, the moment of the none option is the region's volume divided by
#' `J + 1`. The develop branch gives that value only for the default bounds.
#'
#' @section Deliberate differences:
#' * A search does not follow the same steps as opdesmixr's. For each random start that you ask for,
#'   four are run and the best is kept; the first of the four is opdesmixr's starting design. A
#'   search ends when a pass improves the criterion by less than `1e-9`, so `n_iter` can differ. The
#'   default grid has 100 points.
#' * `verbose` above 0 reports the best start in one message, not every start as it runs.
#' * A `seed` leaves R's own random numbers untouched.
#' * A singular design scores `Inf` with a warning, not 1000.
#' * Rows that miss a sum of one by rounding are rescaled, and other bad input is refused.
#' * `mnl_get_fds_simulations()` samples the simplex uniformly. opdesmixr favours its centre.
#' * `get_halton_draws()` gives each coefficient its own `sd`. opdesmixr recycles them over the
#'   draws.
#' * `mixture_coord_ex()` uses `order` for choices too, and takes 3 if there is none.
#' * The plots are those of [plot_designs()], for any number of ingredients, and are returned as a
#'   ggplot.
#' * Tables are tibbles only if the tibble package is installed.
#' * ggplot2 and randtoolbox are not attached: add `library(ggplot2)` if the script uses it.
#'
#' @param q,J,S,n_runs The numbers of ingredients, alternatives, choice sets and runs.
#' @param X,design_array,des_array A design: an array of ingredients by alternatives by choice sets,
#'   or for a Gaussian response a matrix with a row for each run. A search begins from `X`.
#' @param beta The coefficients, or a matrix with a draw in each row.
#' @param transform_beta Whether `beta` is in the full Scheffé form, not the identified one.
#' @param order The order of the Scheffé model. With process variables it is 2, also written 4.
#' @param opt_crit `"D"` or 0, or `"I"` or 1.
#' @param n_random_starts,max_it The number of starts, and the most passes in each.
#' @param opt_method,tol,n_cox_points `"B"` for Brent's method to the precision `tol`, or `"D"` for
#'   a grid of `n_cox_points` along each [Cox direction][search_control].
#' @param plot_designs Whether to plot the first and the final design.
#' @param verbose 0 for silence.
#' @param seed A seed for R's generator, or `NULL`.
#' @param n_cores The number of threads.
#' @param save_all_designs Whether to return the result of every start.
#' @param n_pv The number of process variables. In a design they follow the ingredients, and lie
#'   from -1 to 1.
#' @param pv_bounds Their range for a random design or for moments: two numbers, or a matrix with a
#'   row for each variable. `NULL` means -1 to 1.
#' @param no_choice Whether each set also has a none option, whose utility is then the last element
#'   of `beta`. It is not counted in `J`, and has no row in `mnl_get_Xs()`.
#' @param fixed_choice_sets An array like `X` of the first sets, which count towards `S`.
#' @param fixed_alternatives A matrix with a row for each set that is not fixed, which gives that
#'   set's first alternative. The rows must be equal.
#' @param randomize_final_designs Whether to shuffle the sets, and the alternatives within each.
#' @param model `"Gaussian"` or `"MNL"`.
#' @param s The number of a choice set.
#' @param n_points_per_alternative The number of mixtures to sample, divided by `J`.
#' @param names Names for the ingredients and then for the column of choice sets.
#' @param des_df A table of the ingredients and then the choice set.
#' @param res_alg The result of a search.
#' @param ... Passed to [plot_designs()] by `mnl_plot_result()`. Elsewhere it must be empty.
#' @param sd,sigma,Sigma Standard deviations, or a covariance matrix.
#' @param ndraws,n_draws The number of draws.
#' @param lhs,rhs A value and a call, for magrittr's pipe, which old scripts expect to find.
#' @param x,x_in A mixture.
#' @param comp The number of the ingredient whose Cox direction is wanted; for a plot, `NULL` means
#'   all three.
#' @param n_points The points along the direction are `1 / (n_points - 1)` apart.
#' @return What opdesmixr returns. For a search, that is a list with `X_orig`, `X`, `beta` (for
#'   choices), `opt_crit_value_orig`, `opt_crit_value`, `n_iter`, `efficiency_value_per_iteration`,
#'   `opt_crit`, `q`, `seed` and `n_pv`. Matrices of terms are in the identified form.
#' @name opdesmixr
#' @order 1
#' @examples
#' beta <- mnl_create_random_beta(3, seed = 1)$beta
#' draws <- get_halton_draws(beta, sd = 1, ndraws = 32)
#' result <- mnl_mixture_coord_exch(3, 2, 8, n_random_starts = 4, beta = draws, seed = 1)
#' mnl_get_opt_crit_value(result$X, draws, order = 3)
#' mnl_get_Xs(result$X, s = 1, order = 3)
#' mnl_get_Ps(result$X, beta, s = 1)
#' information <- mnl_get_information_matrix(result$X, beta, order = 3, transform_beta = TRUE)
#' sum(solve(information) * mnl_create_moment_matrix(3))
#'
#' table <- mnl_create_random_initial_design(3, 2, 8, seed = 1) %>% mnl_design_array_to_dataframe()
#' random <- mnl_design_dataframe_to_array(table)
#' draws <- get_correlated_halton_draws(beta[-3], transform_varcov_matrix(diag(7), q = 3), 32)
#' head(mnl_get_fds_simulations(random, draws, order = 3))
#'
#' start <- gaussian_create_random_initial_design(n_runs = 6, q = 3, seed = 1)
#' runs <- gaussian_mixture_coord_exch(X = start, order = 2)
#' gaussian_get_opt_crit_value(runs$X, order = 2)
#' gaussian_create_moment_matrix(3, order = 1)
#' mixture_coord_ex(n_random_starts = 2, order = 1, n_runs = 3, q = 3, seed = 1)$X
#' compute_cox_direction(c(0.2, 0.5, 0.3), comp = 1, n_points = 4)
#'
#' \donttest{
#' mnl_plot_result(result)
#' gaussian_plot_result(runs)
#' plot_cox_direction(c(0.2, 0.5, 0.3))
#' }
NULL

#' @name %>%
#' @rdname opdesmixr
#' @usage lhs \%>\% rhs
#' @importFrom magrittr %>%
#' @export
NULL
