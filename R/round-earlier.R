# How a round takes account of the blends that were made in earlier rounds.

# The distinct earlier blends, in a column each, without any current product.
made_blends <- function(fit, call) {
  if (is.null(fit[["data"]])) {
    return(matrix(0, length(region_columns(fit$model$region)), 0))
  }
  points <- fit_kind(fit)$tested(fit, call)$points
  points <- t(points[!duplicated(blend_keys(points, fit$model$region, 1e-9)), , drop = FALSE])
  points[, !is_current(points, fit$model), drop = FALSE]
}

# Two recipes are near twins if every ingredient differs by less than a tolerance. That is the
# smaller of these fractions of its range in the model's region and in the round's region.
twin_shares <- c(model = 0.02, round = 0.05)

# As PartTwins in the binding. The engine does not see fixed ingredients, so they are compared here.
# A current product's recipe may not come back, because it would be taken for that product.
earlier_recipes_args <- function(made, model, region) {
  mixture <- seq_along(region$ingredients)
  fixed <- is_fixed(region)
  tolerances <- pmin(
    twin_shares[["model"]] * column_widths(model$region)[mixture],
    twin_shares[["round"]] * column_widths(region)[mixture]
  )
  made <- cbind(made, model$current$point)
  gaps <- abs(made[mixture, , drop = FALSE] - region$lower)[fixed, , drop = FALSE]
  near <- colSums(gaps >= tolerances[fixed]) == 0
  same <- colSums(gaps > float_noise * region_total(region)) == 0 & !is_current(made, model)
  list(
    made = made[, near, drop = FALSE], may_return = as.double(same[near]),
    tolerances = tolerances[!fixed] / region_room(region)
  )
}

# A measured round repeats the first of the earlier blends in `made`, as its first fixed runs. They
# are spread over its blocks.
with_links <- function(job, made, call) {
  model <- job_model(job)
  job$blocks <- if (job$n_blocks > 1) rep_len(seq_len(job$n_blocks), job$n_sets)
  rules <- with_current_product(job$rules, job, call) %||% design_rules()
  fixed <- if (!is.null(rules$fixed_sets)) fixed_array(rules$fixed_sets, job, call)
  fixed <- matrix(c(numeric(), fixed), nrow(made))
  made <- made[, is_allowed(made, model$region, rules, call), drop = FALSE]
  keys <- blend_keys(t(cbind(fixed, made)), model$region)
  is_new <- !duplicated(keys)
  is_repeat <- utils::head(keys, ncol(fixed)) %in% utils::tail(keys, ncol(made))
  n_linked <- sum(is_repeat | is_current(fixed, model))
  room <- min(job$n_sets, rules$max_mixtures, rules$max_recipes, rules$max_distinct_sets)
  n <- min(max(2, ceiling(job$n_sets / 8)) - n_linked, room %/% 2 - ncol(fixed))
  if (has_block_rules(rules)) {
    n <- min(n, ceiling(job$n_blocks / 3) - ncol(fixed)) # A link decides what its block shares.
  }
  if (n > 0 && ncol(made) == 0) {
    inform("No earlier blend is allowed in this round, so only the model links it to the others.")
  }
  links <- made[, utils::head(which(is_new[ncol(fixed) + seq_len(ncol(made))]), max(n, 0))]
  if (length(c(fixed, links)) > 0) {
    rules$fixed_sets <- mixture_table(c(fixed, links), model$region)
    job$rules <- rules
  }
  job
}

# The number of people in the last round; for measurements, the number for each run.
last_panel_size <- function(fit, call) {
  n <- if (is.null(fit[["data"]])) {
    fit$n_respondents %||% 1
  } else {
    fit_kind(fit)$panel_size(fit, data_rounds(fit$data) == count_rounds(fit), call)
  }
  as.integer(min(max(round(n), 1), 1e9))
}
