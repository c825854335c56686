# Setting the best new blend, or the best range of them, against the current product.

# A data frame of one row; see `current` in ?best_mixture. `parameters` are the estimates and their
# draws, and `found` is what the engine made of them.
against_current <- function(fit, found, best, parameters, sign, call) {
  model <- utility_fit(fit)$model
  current <- engine_points(model$current$point, model)
  fitted <- fitted_utilities(fit, cbind(current, best), NULL, call)
  single <- ncol(best) == 1
  if (single) {
    gain <- sign * diff(fitted$utility)
    se <- sqrt(sum(diff(fitted$errors)^2)) + unknown_error(fit)
    chance <- if (is.na(se)) NA_real_ else stats::pt(gain / se, fit$df_residual %||% Inf)
  } else {
    # For each draw, the mean utility of each person's favourite among the recommended products.
    offered <- found$values - found$regrets
    problem <- problem_args(model, "choice", average_draws(parameters))
    args <- list(problem = problem, at = current, reference = "none")
    gains <- offered - run_engine("utilities", args, call)
    gain <- gains[[1]]
    se <- sqrt(mean((gains[-1] - gain)^2))
    chance <- mean(gains[-1] > 0)
  }
  same_recipe <- single && is_current(best, model)
  data.frame(
    gain = gain, se = se, chance = chance,
    share = if (single && !is_measured(fit)) preferring_share(fit, best, current, call) else NA,
    same_recipe = same_recipe, keep = same_recipe || gain <= 0, row.names = NULL
  )
}

# The share of people who would choose the new blend if they were offered just these two.
preferring_share <- function(fit, new, current, call) {
  problem <- problem_args(fit$model, "choice", fit_draws(fit))
  args <- list(problem = problem, at = c(new, current), sets = c(0, 0), none = c(0, 0), outside = 0)
  run_engine("shares", args, call)[[1]]
}

print_against_current <- function(x) {
  versus <- x$current
  single <- nrow(x$mixture) == 1
  subject <- if (single) "this blend" else "this range"
  verb <- if (is_measured(x$fit)) "better than" else "preferred to"
  chance <- if (!is.na(versus$chance)) {
    paste0(
      " The chance that ", if (versus$same_recipe) "a new blend close to it" else subject, " is ",
      verb, " the current product is ", format_chance(versus$chance), "."
    )
  }
  if (versus$same_recipe) {
    return(print_paragraph("Keep the current product: the best recipe is its own.", chance))
  }
  size <- paste0(
    format_number(abs(versus$gain), 2), " in ", fit_noun(x$fit),
    if (!is.na(versus$se)) paste0(" (standard error ", format_number(versus$se, 2), ")")
  )
  print_paragraph(
    if (versus$keep) {
      beaten <- if (single) "every new blend, and this one" else "even this range,"
      paste0("Keep the current product: it beats ", beaten, " by ", size, ".")
    } else {
      paste0("The estimates put ", subject, " ahead of the current product by ", size, ".")
    },
    chance,
    if (!is.na(versus$share)) {
      paste0(" Offered both, ", format_percent(versus$share), " of people would take the new one.")
    },
    if (!versus$keep && isTRUE(versus$chance < x$level)) {
      " That is too uncertain to show that it is better, so keep the current product or test more."
    }
  )
}

# A chance from a model is never exactly 0 or 1.
format_chance <- function(chance) {
  if (chance < 0.001) {
    return("under 0.1%")
  }
  if (chance > 0.999) "over 99.9%" else format_percent(chance)
}
