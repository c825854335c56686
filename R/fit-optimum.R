#' The most preferred mixture
#'
#' Finds the feasible mixture, and any process settings, with the highest fitted utility. It then
#' does the same for draws from the estimates' normal distribution, which shows how much the optimum
#' could differ and how much that would matter.
#'
#' @inheritParams as_prior
#' @inheritParams predict.mixchoice_fit
#' @param n_draws The number of draws.
#' @param level The coverage of the intervals.
#' @param seed The seed of the draws. It leaves R's own random numbers untouched.
#' @return A `mixchoice_optimum`, a list of:
#'   * `mixture`: the best one, as a data frame of one row;
#'   * `utility` and `se`: its utility and the standard error of that;
#'   * `intervals`: for each ingredient and continuous variable, the `best` value and the `lower`
#'     and `upper` quantiles over the draws;
#'   * `draws`: the best mixture for each draw;
#'   * `regret`: for each draw, the utility that is lost by taking `mixture` instead of its best.
#' @family analysis
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 100, seed = 1)
#' best_mixture(fit_choices(simulated, cocktail$model))
best_mixture <- function(fit, n_draws = 1000, level = 0.95, reference = NULL, seed = 1) {
  call <- current_env()
  region <- check_fit(fit)$model$region
  size <- length(fit$coefficients)
  n_draws <- check_count(n_draws)
  check_probability(level)
  reference <- resolve_reference(check_reference(reference), fit$model, "choice", call)
  report_idle_variables(fit$model)
  deviates <- rbind(0, standard_draws(size, n_draws, check_seed(seed), call))
  found <- optimum_points(fit$model, t(fit$coefficients + tcrossprod(fit$root, deviates)), call)
  points <- mixture_table(found$points, region)
  fitted <- fitted_utilities(fit, found$points[, 1], reference$given, call)
  draws <- take_rows(points, -1)
  limits <- optimum_intervals(draws, region, level)
  new_object(
    "optimum",
    mixture = points[1, ], utility = fitted$utility, se = sqrt(sum(fitted$errors^2)),
    reference = reference$label,
    intervals = cbind(best = unlist(points[1, rownames(limits)]), limits),
    level = level, draws = draws, regret = found$regrets[-1]
  )
}

report_idle_variables <- function(model) {
  idle <- region_columns(model$region)[rowSums(model$terms$powers) == 0]
  idle <- intersect(idle, names(model$region$process))
  if (length(idle) > 0) {
    warn("No term of the model has {.val {idle}}, so the best setting shown is arbitrary.")
  }
}

#' @export
print.mixchoice_optimum <- function(x, ...) {
  writeLines(paste0("The most preferred mixture, with ", 100 * x$level, "% intervals:"))
  print_intervals(x$intervals)
  for (name in names(Filter(is.factor, x$mixture))) {
    level <- x$mixture[[name]]
    share <- format_percent(mean(x$draws[[name]] == level))
    writeLines(paste0(name, ": ", level, ", in ", share, " of the draws"))
  }
  regret <- signif(stats::quantile(x$regret, x$level), 2)
  print_paragraph(
    "Its utility is ", format_number(x$utility, 3), " (standard error ", format_number(x$se, 2),
    ") relative to ", x$reference, ". With probability ", x$level, ", no mixture is ",
    if (regret > float_noise) paste("more than", format_number(regret), "higher.") else "better."
  )
  invisible(x)
}
