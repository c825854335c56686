# Coefficients in real proportions and in the user's own units.

# The fit's `coefficients` and their `root` on a scale; NULL is the model's own.
scaled_estimates <- function(fit, scale, call) {
  check_fit(fit, "object", call)
  if (is_own_scale(fit, scale, call)) {
    return(fit[c("coefficients", "root")])
  }
  conversion <- real_conversion(fit, call)
  means <- seq_len(ncol(conversion) * max(1, length(fit$shares)))
  all <- cbind(fit$coefficients, fit$root)
  all[means, ] <- (diag(max(1, length(fit$shares))) %x% conversion) %*% all[means, , drop = FALSE]
  # Independent spreads are not independent on another scale.
  all <- all[if (is.null(fit$tastes$deviates)) TRUE else means, , drop = FALSE]
  list(coefficients = stats::setNames(all[, 1], rownames(all)), root = all[, -1, drop = FALSE])
}

is_own_scale <- function(fit, scale, call) {
  scale <- check_choice(scale %||% "model", c("model", "proportion"), "scale", call)
  scale == "model" || is.null(coded_parts(fit$model))
}

# In words, what the terms have in the place of real values; NULL if nothing.
coded_parts <- function(model) {
  region <- model$region
  ranges <- Filter(function(x) is.numeric(x) && any(x != c(-1, 1)), region$process)
  halves <- format_number(vapply(ranges, diff, 1) / 2)
  c(
    if (model$scale == "pseudo" && any(region$lower > 0)) "pseudocomponents",
    if (length(ranges) > 0) sprintf("%s per %s (half its range)", names(ranges), halves)
  )
}

format_scale <- function(model) {
  coded <- coded_parts(model)
  if (is.null(coded)) {
    return("real proportions, as shares of one")
  }
  shares <- if (!"pseudocomponents" %in% coded) "real proportions"
  real <- if (region_total(model$region) == 1) "real units" else "shares of one and real settings"
  paste0(toString(c(shares, coded)), "; coef(fit, scale = \"proportion\") has ", real)
}

# The matrix that takes the model's coefficients to real ones. The terms are the same polynomials
# everywhere, so they are matched where that is well conditioned: far beyond a narrow region.
real_conversion <- function(fit, call) {
  model <- fit$model
  region <- model$region
  kept <- which(model$terms$name %in% fit_terms(fit) & model$terms$blend != "current")
  wide <- if (is.null(region$equalities)) widened(region) else region
  points <- mixture_table(sample_mixtures(wide, 50 + 3 * length(kept), 1, call), region)
  real <- coded <- data.matrix(points)
  mixture <- seq_along(region$ingredients)
  real[, mixture] <- coded[, mixture] <- real[, mixture] / region_total(region)
  if (model$scale == "pseudo") {
    coded[, mixture] <- t(proportion_to_pseudo(t(data.matrix(points[mixture])), region))
  }
  for (name in names(Filter(is.numeric, region$process))) {
    ends <- region$process[[name]]
    coded[, name] <- (real[, name] - mean(ends)) / diff(ends) * 2
  }
  level <- if (!is_measured(fit) && !model$no_choice) 1
  from <- term_values(coded, model, kept)
  onto <- qr(cbind(term_values(real, model, kept), level), tol = 1e-13)
  closed <- !anyNA(from) && all(colSums(qr.resid(onto, from)^2) <= 1e-16 * colSums(from^2))
  if (!closed || onto$rank < ncol(onto$qr)) {
    abort_no_real_form(model, call)
  }
  conversion <- diag(length(fit_terms(fit)))
  conversion[seq_along(kept), seq_along(kept)] <- qr.coef(onto, from)[seq_along(kept), ]
  conversion
}

widened <- function(region) {
  wide <- open_region(region)
  fixed <- is_fixed(region)
  wide$lower[fixed] <- wide$upper[fixed] <- region$lower[fixed]
  wide$process <- lapply(region$process, function(x) {
    if (is.numeric(x)) c(-1, 1) * max(abs(x)) else x
  })
  wide
}

abort_no_real_form <- function(model, call) {
  abort(c(
    "This model has no form in real proportions and units with the same terms.",
    i = if (model$blend == "product") {
      "It lacks some of the lower terms that a product expands into. Add those."
    } else {
      "Becker's terms change their shape with the scale. Fit a model with
       {.code scale = \"proportion\"}."
    }
  ), call)
}

# Some terms at the rows of `x`, which are taken as they are.
term_values <- function(x, model, terms) {
  region <- model$region
  vapply(terms, function(k) {
    powers <- model$terms$powers[, k]
    parts <- lapply(which(powers > 0), function(i) {
      levels <- region$process[[colnames(x)[[i]]]]
      if (is.character(levels)) {
        (x[, i] == powers[[i]]) - (x[, i] == length(levels))
      } else {
        x[, i]^powers[[i]]
      }
    })
    mixed <- which(powers > 0) <= length(region$ingredients)
    product <- Reduce(`*`, parts[mixed], 1)
    Reduce(`*`, parts[!mixed], 1) * switch(model$terms$blend[[k]],
      product = product,
      difference = product * (parts[[1]] - parts[[2]]),
      minimum = do.call(pmin, parts[mixed]),
      ratio = product / Reduce(`+`, parts[mixed])^(sum(mixed) - 1),
      root = product^(1 / sum(mixed))
    )
  }, x[, 1])
}
