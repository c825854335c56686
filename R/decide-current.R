# Comparing the best new blend, or the best range of new blends, with the current product.

# A data frame of one row; see `current` in ?best_mixture. `found` has the best blends for the
# `draws`.
against_current <- function(decision, found, draws, call) {
  surface <- decision$surface
  current <- engine_points(surface$model$current$point, surface$model)
  best <- found$points[, 1]
  single <- decision$products == 1
  versus <- if (single) {
    own <- gain_between(decision, current, best, call)
    c(own, chance = if (is.na(own$se)) NA_real_ else stats::pt(own$gain / own$se, surface$df))
  } else {
    range_against_current(surface, found, draws, current, call)
  }
  versus$share <- if (single && response_of(surface$response)$is_choice) {
    at <- c(best, current)
    surface_shares(surface, surface$estimate, at, c(1, 1), c(FALSE, FALSE), FALSE, call)[[1]]
  } else {
    NA
  }
  versus$same_recipe <- single && is_current(best, surface$model)
  is_allowed <- current_within_limits(decision, call)
  versus$keep <- is_allowed && (versus$same_recipe || versus$gain <= 0)
  versus$within_limits <- if (!is.null(decision$domain) || !is_allowed) is_allowed
  as.data.frame(versus)
}

# A current product that misses the limits is not to be kept, however much it is liked.
current_within_limits <- function(decision, call) {
  model <- decision$surface$model
  !isFALSE(decision$domain$holds_current) && all(model$current$point[model$region$dropped] == 0) &&
    meets_limits(decision$domain$subject_to, model$current$point, model$region, call)
}

# Each person takes their favourite among the recommended products.
range_against_current <- function(surface, found, draws, current, call) {
  offered <- found$values - found$regrets
  problem <- problem_args(surface$model, surface$response, average_draws(draws))
  args <- list(problem = problem, at = current, reference = "none")
  gains <- offered - run_engine("utilities", args, call)
  shares <- found$shares[seq_len(length(found$shares) / length(gains))]
  at <- c(current, found$points[, seq_along(shares)])
  open <- unexplained_variance(surface$model, at, call, weights = c(0, shares))$each[[1]]
  list(
    gain = gains[[1]], se = sqrt(mean((gains[-1] - gains[[1]])^2) + open),
    chance = mean(stats::pnorm(0, -gains[-1], sqrt(open)))
  )
}

print_against_current <- function(x) {
  versus <- x$current
  single <- nrow(x$mixture) == 1
  subject <- if (single) "this blend" else "this range"
  words <- fit_words(x$fit)
  chance <- if (!is.na(versus$chance)) {
    paste0(
      " The chance that ", if (versus$same_recipe) "a new blend close to it" else subject, " is ",
      words$better, " the current product is ", format_chance(versus$chance), "."
    )
  }
  size <- format_size_of(versus$gain, versus$se, x$fit)
  if (isFALSE(versus$within_limits)) {
    return(print_paragraph(format_outside_limits(x, subject, size), chance))
  }
  if (versus$same_recipe) {
    return(print_paragraph("Keep the current product: the best recipe is its own.", chance))
  }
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

format_size_of <- function(difference, se, fit) {
  paste0(
    format_number(abs(difference), 2), " in ", fit_words(fit)$noun,
    if (!is.na(se)) paste0(" (standard error ", format_number(se, 2), ")")
  )
}

format_outside_limits <- function(x, subject, size) {
  paste0(
    "The current product does not meet the limits",
    if (!is.null(x$subject_to)) " with the required probabilities", ". The estimates put ", subject,
    if (x$current$gain > 0) " ahead of" else " behind", " it by ", size, "."
  )
}

# A chance from a model is never exactly 0 or 1.
format_chance <- function(chance) {
  if (chance < 0.001) {
    return("under 0.1%")
  }
  if (chance > 0.999) "over 99.9%" else format_percent(chance)
}
