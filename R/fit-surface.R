# A fitted surface: all that predictions and decisions need of a fit. It is a list of:
#
# model, response   the model and the response, which define the terms
# estimate          a row of their coefficients, or of all the parameters if people differ
# root              a square root of the covariance matrix, with a column for each independent error
# df                the residual degrees of freedom; with 0, the error variance has no estimate
# run_variance      for measurements, the variance of one new run about the surface
# satterthwaite     with random effects, what error_df() needs for Satterthwaite's approximation
# kinds             the kinds of people that it is the mean of, if covariates shift it: their
#                   centred `values`, their `weights`, and the `slopes` of moved_surface()
# link              "logit" if the surface is the log odds of what users see, which is a chance

new_fitted_surface <- function(model, response, estimate, root, tastes = NULL, df = Inf) {
  list(
    model = model, response = response, estimate = with_tastes(t(estimate), tastes),
    root = replace(root, is.na(root), 0), df = df
  )
}

to_surface_scale <- function(values, surface) {
  if (is.null(surface$link)) values else stats::qlogis(pmin(pmax(values, 0), 1))
}

from_surface_scale <- function(values, surface) {
  if (is.null(surface$link)) values else stats::plogis(values)
}

# `table` has an estimate, its `se`, and any limits of an interval.
to_response_scale <- function(table, surface) {
  if (!is.null(surface$link)) {
    table$se <- table$se * stats::dlogis(table[[1]])
    values <- setdiff(names(table), "se")
    table[values] <- lapply(table[values], stats::plogis)
  }
  table
}

# The estimate, and then the estimate plus each column of `errors`.
surface_draws <- function(surface, errors) {
  with_tastes(t(as.vector(surface$estimate) + cbind(0, errors)), tastes_of(surface$estimate))
}

# The estimate and then `n` random draws around it. They follow Student's t distribution if the
# error variance was estimated.
random_draws <- function(surface, n, seed, call) {
  size <- nrow(surface$root)
  check_memory(5 * n * (size + 1), "n_draws", call)
  args <- list(root = surface$root, size = size, n = n, seed = seed)
  errors <- matrix(run_engine("errors", args, call), size)
  df <- surface$df
  if (is.finite(df) && df > 0) {
    errors <- errors * rep(with_own_seed(seed, sqrt(df / stats::rchisq(n, df))), each = size)
  }
  surface_draws(surface, errors)
}

# The surface of one segment or group.
class_surface <- function(surface, class) {
  size <- n_terms(surface$model, surface$response)
  rows <- (class - 1) * size + seq_len(size)
  surface$estimate <- surface$estimate[, rows, drop = FALSE]
  surface$root <- surface$root[rows, , drop = FALSE]
  surface
}

# A row of the population's mean coefficients, and then a row of their loadings on each independent
# error.
mean_and_errors <- function(surface) {
  mean <- average_draws(surface$estimate)
  shares <- drop(segment_shares(surface$estimate))
  first_odds <- nrow(surface$root) - length(shares)
  errors <- lapply(seq_along(shares), function(k) {
    own <- class_surface(surface, k)
    # A larger share moves the mean towards that segment.
    shift <- if (k > 1) outer(drop(own$estimate - mean), surface$root[first_odds + k, ]) else 0
    shares[[k]] * (own$root + shift)
  })
  rbind(mean, t(Reduce(`+`, errors)))
}

# The surface of the population's mean, as if people were alike.
mean_surface <- function(surface) {
  rows <- mean_and_errors(surface)
  surface$estimate <- rows[1, , drop = FALSE]
  surface$root <- t(rows[-1, , drop = FALSE])
  surface
}

# The mean `utility` of each alternative in `at`. Its row of `errors` has its loadings on the
# independent errors in the estimates. They are measured `from` the reference's point.
surface_utilities <- function(surface, at, reference, call) {
  from <- reference_point(reference, surface$model, surface$response, call)
  betas <- mean_and_errors(surface)
  values <- t(utilities_from(surface$model, betas, at, from, call, surface$response))
  list(utility = values[, 1], errors = values[, -1, drop = FALSE], from = from)
}

# As surface_utilities(), with the standard error `se` of each utility.
surface_predictions <- function(surface, at, reference, call) {
  model <- surface$model
  fitted <- surface_utilities(surface, at, reference, call)
  open <- if (is.numeric(fitted$from)) {
    unexplained_changes(model, fitted$from, at, call)
  } else {
    unexplained_variance(model, at, call)$each
  }
  c(fitted, list(se = standard_errors(surface, fitted$errors, open)))
}

# The `change` in utility to each alternative of `to` (a column), from one alternative or from as
# many, with its `errors` and its `se`.
surface_changes <- function(surface, from, to, call) {
  fitted <- surface_utilities(surface, cbind(from, to), NULL, call)
  last <- NCOL(from) + seq_len(NCOL(to))
  first <- rep_len(seq_len(NCOL(from)), NCOL(to))
  errors <- fitted$errors[last, , drop = FALSE] - fitted$errors[first, , drop = FALSE]
  list(
    change = unname(fitted$utility[last] - fitted$utility[first]), errors = errors,
    se = standard_errors(surface, errors, unexplained_changes(surface$model, from, to, call))
  )
}

# The standard error for each row of `errors`, given the variance that the terms leave `open`.
standard_errors <- function(surface, errors, open) {
  if_error_known(surface, unname(sqrt(rowSums(errors^2) + open)))
}

# How far the fitted surface varies over a sample of its region. Tolerances are shares of this, so
# that they follow the response's unit and not its zero. Even a flat surface has rounding error.
surface_range <- function(surface, call) {
  model <- surface$model
  at <- sample_mixtures(model$region, 50, 1, call)
  mean <- average_draws(surface$estimate)
  values <- quietly_read(model_utilities(model, mean, at, NULL, call, surface$response))
  max(diff(range(values)), 1e-8 * abs(values))
}

# Replaces `values` by NA if the fit has no estimate of its error variance.
if_error_known <- function(surface, values) {
  if (surface$df == 0) {
    values[] <- NA_real_
  }
  values
}

# The share of people who choose each alternative of `at`, under each of the `draws`. `sets` numbers
# their sets, `none` marks the none options, and `outside` the sets with one that has no row.
surface_shares <- function(surface, draws, at, sets, none, outside, call) {
  args <- list(
    problem = problem_args(surface$model, surface$response, draws), at = at, sets = sets - 1,
    none = as.double(none), outside = as.double(outside)
  )
  matrix(run_engine("shares", args, call), length(sets))
}

# `outside` is the utility of a further option in each row's set.
logit_shares <- function(utility, sets, outside) {
  sorted <- order(sets, -utility)
  top <- pmax(utility[sorted][match(sets, sets[sorted])], outside)
  odds <- exp(utility - top)
  unname(odds / (rowsum(odds, sets)[sets] + exp(outside - top)))
}

# The positions of the spreads that are zero, or next to it. The first spread of each deviate is its
# term's standard deviation, given the terms before it.
zero_spreads <- function(surface) {
  deviates <- tastes_of(surface$estimate)$deviates
  first <- ncol(surface$estimate) - length(deviates) + which(!duplicated(deviates))
  first[surface$estimate[first] < 0.1 * sqrt(rowSums(surface$root^2))[first]]
}

# The matrix that projects the coefficients of the model `from` onto the terms of `onto`.
term_projection <- function(from, onto, response, call) {
  args <- list(from = model_args(from, response), onto = model_args(onto, response))
  matrix(run_engine("projection", args, call), n_terms(onto, response))
}
