# What opdesmixr's develop branch adds: process variables, a none option and fixed sets.

# A matrix with a row for the range of each process variable.
legacy_bounds <- function(pv_bounds, n_pv, call) {
  n_pv <- check_count(n_pv, 0, max_process, call = call)
  bounds <- check_numbers(pv_bounds %||% c(-1, 1), "pv_bounds", call)
  if (is.null(dim(bounds)) && length(bounds) == 2) {
    bounds <- outer(rep(1, n_pv), bounds)
  }
  shaped <- identical(dim(bounds), c(n_pv, 2L))
  if (!shaped || any(bounds[, 1] >= bounds[, 2], abs(bounds) > 1e6)) {
    what <- "a rising pair within 1e6 of zero, or a matrix with one for each process variable"
    abort_must(pv_bounds, what, "pv_bounds", call)
  }
  unname(bounds)
}

legacy_moments <- function(model, response, pv_bounds, call) {
  bounds <- legacy_bounds(pv_bounds, length(model$region$process), call)
  if (all(abs(bounds) == 1)) {
    unname(moments_matrix(model, full = !response_of(response)$relative(model)))
  } else {
    args <- list(model = model_args(model, response), ranges = t(bounds))
    matrix(run_engine("uncoded_moments", args, call), n_terms(model, response))
  }
}

# opdesmixr's I-criterion weights the none option as one of the `n_alts + 1` options.
none_moments <- function(moments, model, n_alts, pv_bounds, call) {
  bounds <- legacy_bounds(pv_bounds, length(model$region$process), call)
  volume <- prod(bounds[, 2] - bounds[, 1]) / factorial(length(model$region$ingredients) - 1)
  rbind(cbind(n_alts * moments, 0), c(numeric(nrow(moments)), volume)) / (n_alts + 1)
}

legacy_information <- function(design, beta) {
  information <- unname(information_matrix(design, beta))
  if (!design$model$no_choice) {
    return(information)
  }
  basis <- none_basis(design$model)
  crossprod(basis, information %*% basis)
}

# opdesmixr's I-value with a none option. Its moments refer to opdesmixr's coefficients, so they are
# first converted to the model's.
none_i_value <- function(design, call) {
  draws <- design$prior$draws
  if (!is.finite(legacy_value(design, draws, "D", call))) {
    return(Inf)
  }
  moments <- legacy_moments(without_none(design$model), "choice", NULL, call)
  moments <- none_moments(moments, design$model, design_alts(design), NULL, call)
  back <- solve(none_basis(design$model))
  args <- list(
    design = design_args(design, draws), moments = crossprod(back, moments %*% back),
    threads = judging_threads(design, draws, NULL, call)
  )
  run_engine("mean_log_trace", args, call)
}

# The rules for what is fixed in a design like `first`; NULL if nothing is.
legacy_rules <- function(first, sets, alternatives, call) {
  if (is.null(sets) && is.null(alternatives)) {
    return(NULL)
  }
  size <- dim(first$mixtures)
  if (!is.null(sets)) {
    arg <- "fixed_choice_sets"
    found <- dim(check_numbers(sets, arg, call))
    if (length(found) != 3 || any(found[1:2] != size[1:2]) || found[[3]] >= size[[3]]) {
      what <- sprintf("an array of %d by %d by fewer than %d sets", size[[1]], size[[2]], size[[3]])
      abort_must(sets, what, arg, call)
    }
    sets <- import_mixtures(unname(sets), first$model, "choice", "proportion", arg, call)
  }
  n_free <- size[[3]] - length(sets) / prod(size[1:2])
  alternative <- if (!is.null(alternatives)) legacy_alternative(alternatives, first, n_free, call)
  design_rules(sets, alternative)
}

legacy_alternative <- function(alternatives, first, n_free, call) {
  arg <- "fixed_alternatives"
  size <- nrow(first$mixtures)
  if (!is.matrix(check_numbers(alternatives, arg, call)) || ncol(alternatives) != size) {
    abort_must(alternatives, paste("a matrix with", size, "columns"), arg, call)
  }
  if (nrow(alternatives) != n_free || nrow(unique(alternatives)) > 1) {
    abort(c(
      "{.arg {arg}} must repeat one alternative in {n_free} row{?s}, one for each set that is not
       fixed.",
      i = "The search holds the same alternative in every new set, or none. For others, put whole
           sets in {.arg fixed_choice_sets}."
    ), call)
  }
  colnames(alternatives) <- region_columns(first$model$region)
  read_alternatives(as.data.frame(alternatives), first$model, arg, call)[1, ]
}

# The starting design `x`, with the fixed sets and alternatives of the rules put in.
with_fixed <- function(x, rules) {
  if (!is.null(rules$fixed_alternative)) {
    x[, 1, ] <- unlist(rules$fixed_alternative)
  }
  replace(x, seq_along(rules$fixed_sets), as.double(rules$fixed_sets))
}

# Rules keep alternatives at least 2% of a range apart, but a random start may have them closer. An
# alternative that is too close to an earlier one of its set is drawn again.
spread_apart <- function(x, rules, q) {
  widths <- rep(1:2, c(q, nrow(x) - q))
  for (set in setdiff(seq_len(dim(x)[[3]]), seq_len(max(0, dim(rules$fixed_sets)[3])))) {
    for (j in seq_len(ncol(x))[-1]) {
      for (try in 1:100) {
        gaps <- abs(matrix(x[, seq_len(j - 1), set], nrow(x)) - x[, j, set]) / widths
        if (all(colSums(gaps > 0.021) > 0)) break
        x[, j, set] <- c(proportions(stats::runif(q)), stats::runif(nrow(x) - q, -1, 1))
      }
    }
  }
  x
}

shuffle_sets <- function(x) {
  for (set in seq_len(dim(x)[[3]])) {
    x[, , set] <- x[, sample.int(ncol(x)), set]
  }
  x[, , sample.int(dim(x)[[3]]), drop = FALSE]
}

# The result of a search with the ingredients alone, which is what the plots show.
without_settings <- function(result, response) {
  if (!is_number(result$n_pv) || result$n_pv == 0) {
    return(result)
  }
  ingredients <- legacy_forms[[response]]$ingredients
  for (field in c("X_orig", "X")) {
    x <- result[[field]]
    kept <- slice.index(x, ingredients) <= result$q
    result[[field]] <- array(x[kept], replace(dim(x), ingredients, result$q))
  }
  replace(result, "n_pv", 0)
}
