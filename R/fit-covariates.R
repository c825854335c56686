# The columns that respondents' covariates give a fit.
#
# A fit's `covariates` is a list of:
#
# terms, levels    what makes the columns of a model matrix from a table of people
# people, weights  that table for the panel, and how many people each row stands for
# are_named        whether its rows are named respondents, rather than single answers
# term             the term of the formula that each column belongs to
# centre, spread   the panel's mean and standard deviation of each column
# values           those columns for the panel, less their means
# shapes           the terms whose coefficients they shift; NULL if they predict segments instead
# directions       in a smooth fit, how each shape changes the surface's coefficients
# at               any values that a prediction is for; see R/fit-kind-person.R

max_covariates <- 50

# `traits` is from read_people().
new_covariates <- function(arguments, traits, weights, model, response, call) {
  formula <- arguments$covariates
  people <- traits$people
  frame <- with_formula_errors(stats::model.frame(formula, people, na.action = NULL), call)
  terms <- `attr<-`(stats::terms(frame), "intercept", 1L)
  own <- list(
    terms = terms, levels = stats::.getXlevels(terms, frame), people = people,
    weights = weights, are_named = traits$are_named
  )
  for (name in names(frame)[vapply(frame, function(x) NROW(unique(x)) < 2, NA)]) {
    abort("Everyone has the same {.val {name}}, so leave it out of {.arg covariates}.", call)
  }
  values <- covariate_matrix(own, people, call)
  own$term <- attr(values, "assign")
  own$centre <- colSums(weights * values) / sum(weights)
  values <- sweep(values, 2, own$centre)
  own$spread <- sqrt(colSums(weights * values^2) / sum(weights))
  check_covariates_vary(values, own, call)
  own$values <- values[, , drop = FALSE]
  check_covariates_alone(own, call)
  own$shapes <- if (max(arguments$segments, 1) == 1) shifted_terms(model, response)
  own
}

with_formula_errors <- function(code, call) {
  failed <- function(error) {
    abort(c("{.arg covariates} cannot be evaluated.", x = "{conditionMessage(error)}"), call)
  }
  tryCatch(code, error = failed, warning = failed)
}

# A row for each of the `people`, without an intercept. A factor is compared with its first level.
covariate_matrix <- function(covariates, people, call) {
  values <- with_formula_errors(call = call, {
    frame <- stats::model.frame(
      covariates$terms, people, xlev = covariates$levels, na.action = NULL
    )
    withr::with_options(
      list(contrasts = c("contr.treatment", "contr.treatment")),
      stats::model.matrix(covariates$terms, frame)
    )
  })
  values <- structure(values[, -1, drop = FALSE], assign = attr(values, "assign")[-1])
  lost <- colnames(values)[colSums(!is.finite(values) | abs(values) >= 1e100) > 0]
  if (length(lost) > 0) {
    abort("{.val {lost[[1]]}} in {.arg covariates} has no finite value for some people.", call)
  }
  values
}

check_covariates_vary <- function(centred, covariates, call) {
  if (!ncol(centred) %in% seq_len(max_covariates)) {
    abort(c(
      "{.arg covariates} must make 1 to {max_covariates} columns, not {ncol(centred)}.",
      i = "Each category after the first makes one. Merge those that few people are in."
    ), call)
  }
  scaled <- sqrt(covariates$weights) * sweep(centred, 2, pmax(covariates$spread, 1e-300), `/`)
  decomposition <- qr(scaled)
  lost <- colnames(centred)[decomposition$pivot[seq_len(ncol(centred)) > decomposition$rank]]
  if (length(lost) > 0) {
    abort(c(
      "These {nrow(centred)} respondents cannot tell {.val {lost}} from the other
       {.arg covariates}.",
      i = "Leave {cli::qty(lost)}{?it/them} out, or merge some categories."
    ), call)
  }
}

# All terms of a polynomial, and the broadest of a smooth model.
shifted_terms <- function(model, response) {
  terms <- term_names(model, response)
  if (has_coefficients(model)) terms else intersect(terms, varying_terms(with_none(model)))
}

# A term such as `I(age > median(age))` would mean something else for one new person.
check_covariates_alone <- function(covariates, call) {
  values <- covariates$values
  for (row in unique(c(apply(values, 2, which.max), apply(values, 2, which.min)))) {
    alone <- tryCatch(
      centred_covariates(covariates, covariates$people[row, , drop = FALSE]),
      mixchoice_error = function(error) Inf
    )
    if (any(abs(alone - values[row, ]) > 1e-6 * covariates$spread)) {
      abort(c(
        "A term of {.arg covariates} depends on other people's values, so it has no meaning
         for one.",
        i = "Write its mean or its breaks as numbers, as in {.code cut(age, c(0, 40, 100))}."
      ), call)
    }
  }
}

centred_covariates <- function(covariates, people = covariates$people, call = NULL) {
  if (identical(people, covariates$people)) {
    return(covariates$values)
  }
  sweep(covariate_matrix(covariates, people, call), 2, covariates$centre)
}

# For the engine's model of membership: each person in turn.
standard_covariates <- function(covariates) {
  t(centred_covariates(covariates)) / covariates$spread
}

# The names of the parameters, covariate by covariate for shifts and segment by segment otherwise.
covariate_names <- function(covariates, n_segments = 1) {
  columns <- names(covariates$centre)
  if (!is.null(covariates$shapes)) {
    return(as.vector(outer(covariates$shapes, columns, paste, sep = " by ")))
  }
  odds <- sprintf("log(segment %d / segment 1)", seq_len(n_segments)[-1])
  as.vector(t(outer(odds, columns, paste, sep = " by ")))
}

# Adds the `covariates` to some answers or runs, and any `shifts`: a column for each shape times
# each centred covariate.
with_covariates <- function(answers, covariates, model, response, call) {
  answers$covariates <- covariates
  if (is.null(covariates$shapes)) {
    return(answers)
  }
  people <- centred_covariates(covariates, answers$traits$people, call)
  people <- people[answers$traits$of, , drop = FALSE]
  check_memory(12 * length(people) * length(covariates$shapes), "covariates", call)
  shapes <- matrix(0, nrow(people), length(covariates$shapes))
  is_blend <- !(answers$none %||% logical(nrow(people)))
  shapes[is_blend, ] <- term_values(model, answers$points, response, call, covariates$shapes)
  answers$shifts <- do.call(cbind, lapply(seq_len(ncol(people)), function(k) people[, k] * shapes))
  colnames(answers$shifts) <- covariate_names(covariates)
  answers
}

# A row for each of the `points` (rows), and a column for each of some terms.
term_values <- function(model, points, response, call, terms = term_names(model, response)) {
  units <- outer(terms, term_names(model, response), "==") + 0
  blends <- distinct_points(points)
  at <- engine_points(t(blends$points), model)
  values <- t(utilities_from(model, units, at, "none", call, response))
  `colnames<-`(values[blends$of, , drop = FALSE], terms)
}

# How far a standard deviation of a covariate is expected to move a smooth surface, as a root mean
# square over the region: in utility, and in standard deviations of the ratings.
smooth_shift <- c(choice = 0.5, measured = 0.25)

# The prior standard deviation of each shift's coefficient in a smooth model; NULL in a polynomial.
# A shift of the level of ratings is left free.
shift_sds <- function(covariates, model, response, call) {
  if (has_coefficients(model) || is.null(covariates$shapes)) {
    return(NULL)
  }
  points <- matrix(sample_mixtures(model$region, 500, 1, call), ncol = 500)
  values <- term_values(model, t(points), response, call, covariates$shapes)
  sd <- smooth_shift[[response]] / sqrt(sum(apply(values, 2, stats::var)))
  level <- 3 / sqrt(colMeans(values^2))
  as.vector(outer(ifelse(covariates$shapes == "level", level, sd), covariates$spread, `/`))
}

# Multiplies the estimates that are named in `scales`, and their errors.
rescaled_estimates <- function(fit, scales) {
  rows <- match(names(scales), names(fit$coefficients))
  fit$coefficients[rows] <- fit$coefficients[rows] * scales
  fit$root[rows, ] <- fit$root[rows, , drop = FALSE] * scales
  fit
}

# What the engine's parameters for the covariates of some choices must be multiplied by. Beside a
# prior, it gives each effect a standard deviation of 3.
covariate_scales <- function(answers, model, n_segments, call) {
  covariates <- answers$covariates
  if (is.null(covariates)) {
    return(NULL)
  }
  scales <- if (is.null(covariates$shapes)) {
    rep(1 / covariates$spread, n_segments - 1)
  } else if (has_coefficients(model)) {
    1 / pmax(sqrt(colMeans(answers$shifts^2)), 1e-100)
  } else {
    shift_sds(covariates, model, "choice", call) / 3
  }
  stats::setNames(scales, covariate_names(covariates, n_segments))
}

covariate_labels <- function(arguments) {
  if (!is.null(arguments$covariates)) labels(stats::terms(arguments$covariates))
}

format_covariates <- function(fit) {
  own <- fit$covariates
  if (!is.null(own)) {
    paste0(
      enumerate(covariate_labels(fit$arguments)),
      if (is.null(own$shapes)) "; they predict the segment" else "; centred at the panel's means",
      if (!is.null(own$at)) paste0("; predictions are for ", format_person(own$at))
    )
  }
}

format_person <- function(values) {
  show <- function(x) if (is.numeric(x)) format_number(x, 7) else as.character(x)
  enumerate(paste(names(values), "=", vapply(values, show, "")))
}

# `size` is the number of parameters with theirs.
check_covariates_fit <- function(answers, size, call) {
  if (!is.null(answers$shifts) && size > max_parameters) {
    abort(c(
      "With these {.arg covariates} the fit has {size} parameters, and the limit is
       {max_parameters}.",
      i = "Use fewer covariates, or a model with fewer terms."
    ), call)
  }
}

covariate_columns <- function(fit) {
  names(fit$covariates$people)
}
