# A valid call of every export and of each method with arguments, for tests that vary them.
# They write files to the working directory.

# What an argument gets wherever it has this name.
valid_arguments <- function(ingredients) {
  model <- scheffe_model(ingredients, 1)
  prior <- prior_normal(1:2, sd = 1, n_draws = 8)
  design <- choice_design(model, prior, 4, n_starts = 1, seed = 1)
  data <- simulate_choices(design, n_respondents = 20, seed = 1)
  x <- unname(as.array(design))
  list(
    ingredients = ingredients, region = model$region, model = model, order = 1, design = design,
    data = data, fit = fit_choices(data, model), prior = design$prior, beta = 1:3, mean = 1:3,
    sd = 1, min = 0, max = 1:2, n = 5, draws = diag(2), n_sets = 4, n_runs = 4, n_starts = 1,
    control = search_control("exchange", max_passes = 2), n_blocks = 2, n_respondents = 5,
    newdata = region_vertices(model$region), x = c(0.2, 0.3, 0.5), x_in = c(0.2, 0.3, 0.5),
    comp = 1, X = x, design_array = x, des_array = x, q = 3, J = 2, S = 4, s = 1,
    transform_beta = TRUE, verbose = 0, n_random_starts = 1, Sigma = diag(3),
    des_df = as.data.frame(mnl_design_array_to_dataframe(x)), n_draws = 8,
    res_alg = mnl_mixture_coord_exch(X = x, beta = 1:3, order = 1, verbose = 0)
  )
}

# The arguments of single functions that need others.
special_arguments <- function(shared) {
  design <- shared$design
  fit <- shared$fit
  round <- next_round(fit, 2, seed = 1)
  best <- best_mixture(fit, 5)
  today <- c(0.3, 0.3, 0.4)
  test <- confirmation_test(best, 1, current = today)
  cost <- reformulate(paste0("`", shared$ingredients[[1]], "`"))
  plan <- tasting_plan(design, 3, seed = 1)
  runs <- gaussian_create_random_initial_design(4, 3, seed = 1)
  models <- list(shared$model, scheffe_model(shared$region, 2))
  one_term <- scheffe_model(shared$region, terms = shared$region$ingredients[[1]])
  region <- mixture_region(shared$ingredients, process = list(fee = c(0, 9)))
  sold <- cbind(sample_region(region, 12, seed = 1), y = sin(1:12) / 10)
  sold$y <- sold$y + sold[[2]] - sold$fee
  priced <- fit_mixture(sold, scheffe_model(region, terms = c(shared$ingredients, "fee")), "y")
  list(
    trade_off = list(against = cost, n_points = 3, region = NULL),
    plot.mixchoice_trade_off = list(x = trade_off(fit, cost, n_points = 3)),
    blend_tolerances = list(optimum = best, margin = 0.5, region = rlang::zap()),
    confirmation_test = list(optimum = best, margin = 1, current = today, n_respondents = NULL),
    confirm_blend = list(test = test, answers = c(new = 9, current = 3)),
    as_choice_design = list(x = as.data.frame(design)), as_mixture_design = list(x = runs),
    write_design = list(x = design, file = "out.csv"),
    read_design = list(file = write_design(design, "design.csv")),
    read_choices = list(file = write_design(shared$data, "answers.csv"), key = NULL),
    model_efficiencies = list(design = mixture_design(models, 6, n_starts = 1, seed = 1)),
    gaussian_get_opt_crit_value = list(X = runs), gaussian_mixture_coord_exch = list(X = NULL),
    mixture_coord_ex = list(X = NULL, model = "Gaussian"),
    mnl_mixture_coord_exch = list(X = NULL, fixed_choice_sets = shared$X[, , 1, drop = FALSE]),
    mnl_get_opt_crit_value = list(beta = 1:4, opt_crit = "I", no_choice = TRUE),
    mnl_create_moment_matrix = list(order = 2, n_pv = 1, pv_bounds = 0:1, no_choice = TRUE),
    gaussian_create_moment_matrix = list(order = 4, n_pv = 1),
    mnl_create_random_initial_design = list(n_pv = 1),
    gaussian_create_random_initial_design = list(n_pv = 2),
    gaussian_plot_result = list(res_alg = gaussian_mixture_coord_exch(X = runs, verbose = 0)),
    predict.mixchoice_fit = list(object = fit), confint.mixchoice_fit = list(object = fit),
    anova.mixchoice_fit = list(object = fit, smaller = fit_choices(shared$data, one_term)),
    plot.mixchoice_fit = list(x = fit), summary.mixchoice_design = list(object = design),
    as.data.frame.mixchoice_design = list(x = design), as.array.mixchoice_design = list(x = design),
    summary.mixchoice_prior = list(object = design$prior), prior_vague = list(best = c(1, 0, 0)),
    process_levels = list(first = 1:3), best_mixture = list(region = NULL),
    prior_segments = list(segments = list(1:2, 2:1)),
    geom_blend = list(data = shared$x, label = "rival", size = 3),
    plot.mixchoice_optimum = list(x = best),
    next_round = list(n_runs = rlang::zap(), region = NULL), plot.mixchoice_round = list(x = round),
    mixture_study = list(folder = "study"),
    willingness_to_pay = list(fit = priced, blends = diag(3), price = "fee"),
    model.matrix.mixchoice_fit = list(object = fit),
    model.matrix.mixchoice_model = list(object = shared$model),
    rehearse = list(n_batches = 3, n_rounds = 1, n_studies = 2),
    write_report = list(x = best, file = "report.html"),
    write_tasting = list(plan = plan, folder = "tasting"),
    tasting_app = list(plan = plan, file = "tablets.csv", pin = "1234"),
    desirability = list(lower = -1, upper = 1), response_limit = list(lower = -1, upper = 1),
    drop1.mixchoice_fit = list(object = fit), hatvalues.mixchoice_fit = list(model = fit),
    compare_fits = list(first = fit, folds = 4),
    fit_mixture = list(response = "chosen", prior = NULL), vcov.mixchoice_fit = list(object = fit),
    residuals.mixchoice_fit = list(object = fit), simulate.mixchoice_fit = list(object = fit),
    tidy.mixchoice_fit = list(x = fit), augment.mixchoice_fit = list(x = fit),
    as.data.frame.mixchoice_fit = list(x = fit),
    coef.mixchoice_fit = list(object = fit), fit_choices = list(n_draws = NULL, prior = NULL),
    plot.mixchoice_prior = list(x = design$prior), plot.mixchoice_region = list(x = shared$region),
    plot.mixchoice_regret = list(x = design_regret(design, n_respondents = 50)),
    get_correlated_halton_draws = list(sigma = diag(3)),
    print.mixchoice_design = list(x = design), plot.mixchoice_design = list(x = design)
  )
}

valid_calls <- function(ingredients = c("x1", "x2", "x3")) {
  shared <- valid_arguments(ingredients)
  special <- special_arguments(shared)
  names <- union(setdiff(getNamespaceExports("mixchoice"), "%>%"), names(special))
  lapply(setNames(nm = sort(names, method = "radix")), function(name) {
    formals <- names(formals(get(name)))
    dots <- if (identical(formals[1], "...")) list(first = shared$design)
    args <- c(dots, shared[intersect(formals, names(shared))])
    args[names(special[[name]])] <- special[[name]]
    Filter(Negate(rlang::is_zap), args)
  })
}
