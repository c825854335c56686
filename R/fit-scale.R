# Coefficients in real proportions and in the user's own units.

# The fit's `coefficients` and their `root` on a scale; NULL is the model's own.
scaled_estimates <- function(fit, scale, call) {
  check_coefficients_readable(check_fit(fit, "object", call), call)
  if (is_own_scale(fit, scale, call)) {
    return(fit[c("coefficients", "root")])
  }
  surface <- fit_surface(fit)
  conversion <- real_conversion(fit$model, surface$response, call)
  copies <- tastes_of(surface$estimate)$n_segments %||% 1
  means <- seq_len(ncol(conversion) * copies)
  all <- cbind(fit$coefficients, fit$root)
  all[means, ] <- (diag(copies) %x% conversion) %*% all[means, , drop = FALSE]
  if (!is.null(tastes_of(surface$estimate)$deviates)) {
    # Independent random coefficients are correlated on another scale, so only the means are kept.
    all <- all[-setdiff(seq_len(ncol(surface$estimate)), means), , drop = FALSE]
  }
  list(coefficients = stats::setNames(all[, 1], rownames(all)), root = all[, -1, drop = FALSE])
}

is_own_scale <- function(fit, scale, call) {
  scale <- check_choice(scale %||% "model", c("model", "proportion"), "scale", call)
  scale == "model" || is.null(coded_parts(fit$model))
}

check_coefficients_readable <- function(fit, call) {
  if (!fit_kind(fit)$has_coefficients) {
    abort(c(
      "A smooth fit has no coefficients that can be interpreted individually.",
      i = "{.fn summary} says how much each ingredient matters, and {.fn predict} gives the surface
           at any blends.",
      i = if (is.null(fit$model$region$equalities)) "{.fn mixture_effects} gives their slopes."
    ), call)
  }
  fit
}
