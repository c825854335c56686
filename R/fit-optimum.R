#' The most preferred mixture
#'
#' Finds the feasible mixture, and any process settings, with the highest fitted utility. It then
#' does the same for draws from the estimates' normal distribution, which shows how much the optimum
#' could differ and how much that would matter.
#'
#' Where people differ, it is the mixture with the highest mean utility. That may be a compromise
#' that suits few, which the printout then says. With several `products`, it is the range with the
#' highest mean utility when each person takes their favourite.
#'
#' @inheritParams as_prior
#' @inheritParams predict.mixchoice_fit
#' @param n_draws The number of draws.
#' @param level The coverage of the intervals.
#' @param seed The seed of the draws. It leaves R's own random numbers untouched.
#' @param ... Must be empty, so that the arguments after it are named.
#' @param products The number of products, for a fit with `random` or `segments`.
#' @param region A [mixture_region()] to look in instead of the model's, such as one with a cap on
#'   cost. Give it the study's bounds too, unless you mean to go beyond them; an answer outside what
#'   was tested gets a warning. What the model holds fixed stays so.
#' @param at A named list of process variables or ingredients, with the values to fix them at.
#' @param rules A [design_rules()], of which `step`, `candidates` and `max_ingredients` count.
#' @return A `mixchoice_optimum`, which `plot()` draws. It is a list of:
#'   * `mixture`: the best one, as a data frame with a row for each product;
#'   * `utility` and `se`: its utility and the standard error of that;
#'   * `intervals`: for each ingredient and continuous variable, the `best` value and the `lower`
#'     and `upper` quantiles over the draws;
#'   * `draws`: the best mixture for each draw;
#'   * `regret`: for each draw, the utility that is lost by taking `mixture` instead of its best;
#'   * `fit`: the fit.
#'
#'   Under limits, `cost` is the utility that they lose against the `unlimited` optimum, and `cost_se`
#'   its standard error for one product.
#'
#'   With several products, `intervals` and `draws` are lists with a table for each. Where people
#'   differ there are also:
#'   * `shares`: the `share` of people whose favourite each product is, with its interval;
#'   * `shortfall`: how much utility a person loses on average against their own best blend, and
#'     `suited`: the share of people who lose under 0.5;
#'   * for segments, `segments`: each one's own best blend; and `served`: its `share`, its favourite
#'     `product` and its `shortfall` with that.
#' @family analysis
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 100, seed = 1)
#' fit <- fit_choices(simulated, cocktail$model)
#' best_mixture(fit)
#' best_mixture(fit, at = list(lemon = 0.2), rules = design_rules(step = 0.05))
best_mixture <- function(fit, n_draws = 1000, level = 0.95, reference = NULL, seed = 1, ...,
                         products = 1, region = NULL, at = NULL, rules = NULL) {
  call <- current_env()
  check_dots_empty(...)
  domain <- decision_domain(check_fit(fit)$model, region, at, rules, call)
  region <- fit$model$region
  n_draws <- check_count(n_draws)
  check_probability(level)
  products <- check_products(products, fit, call)
  reference <- resolve_reference(check_reference(reference), fit$model, "choice", call)
  report_idle_variables(fit$model)
  parameters <- fit_draws(fit, standard_draws(ncol(fit$root), n_draws, check_seed(seed), call))
  found <- if (is.null(fit$tastes)) {
    optimum_points(fit$model, parameters, call, domain)
  } else {
    optimum_range(fit$model, parameters, products, call, domain)
  }
  points <- mixture_table(found$points, region)
  best <- seq_len(products)
  fitted <- fitted_utilities(fit, found$points[, best], reference$given, call)
  draws <- lapply(best, function(k) take_rows(points, k + products * seq_len(n_draws)))
  intervals <- lapply(best, function(k) {
    limits <- optimum_intervals(draws[[k]], region, level)
    cbind(best = unlist(points[k, rownames(limits)]), limits)
  })
  by_product <- function(x) if (products == 1) x[[1]] else x
  optimum <- new_object(
    "optimum",
    mixture = points[best, ], utility = unname(fitted$utility), se = sqrt(rowSums(fitted$errors^2)),
    reference = reference$label, intervals = by_product(intervals), level = level,
    draws = by_product(draws), regret = found$regrets[-1], fit = fit
  )
  more <- if (!is.null(fit$tastes)) range_elements(fit, found, products, level, domain, call)
  if (!is.null(domain)) {
    warn_if_untested(found$points[, best, drop = FALSE], fit)
    more <- c(more, limit_elements(fit, found, products, domain, call))
  }
  replace(optimum, names(more), more)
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
  regret <- signif(stats::quantile(x$regret, x$level), 2)
  better <- if (regret > float_noise) {
    paste("more than", format_number(regret), "higher.")
  } else {
    "better."
  }
  with_intervals <- paste0(", with ", 100 * x$level, "% intervals:")
  if (nrow(x$mixture) > 1) {
    writeLines(paste0("The best range of ", nrow(x$mixture), " products", with_intervals))
    for (k in seq_len(nrow(x$mixture))) {
      shares <- format_percent(unlist(x$shares[k, ]))
      print_paragraph(
        "Product ", k, ", the favourite of ", shares[1], " (", shares[2], " to ", shares[3], ")"
      )
      print_blend(x$mixture[k, ], x$intervals[[k]], x$draws[[k]])
    }
    print_paragraph(
      "With probability ", x$level, ", the mean utility of no other range is ", better
    )
  } else {
    kind <- if (is.null(x$shares)) {
      "most preferred mixture"
    } else {
      "mixture with the highest mean utility"
    }
    writeLines(paste0("The ", kind, with_intervals))
    print_blend(x$mixture, x$intervals, x$draws)
    print_paragraph(
      "Its utility is ", format_number(x$utility, 3), " (standard error ", format_number(x$se, 2),
      ") relative to ", x$reference, ". With probability ", x$level, ", no mixture is ", better
    )
  }
  if (!is.null(x$limits)) {
    print_limits(x)
  }
  if (!is.null(x$shares)) {
    print_service(x)
  }
  invisible(x)
}

print_blend <- function(mixture, intervals, draws) {
  print_intervals(intervals)
  for (name in names(Filter(is.factor, mixture))) {
    share <- format_percent(mean(draws[[name]] == mixture[[name]]))
    writeLines(paste0(name, ": ", mixture[[name]], ", in ", share, " of the draws"))
  }
}
