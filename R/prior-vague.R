#' State a prior without coefficients
#'
#' This prior takes the [utility][mixchoice-package] to be a random surface, which may slope and
#' bend in any way that the model allows. It is the default of [choice_design()].
#'
#' Each ingredient and process variable counts by its own range, however narrow. One that makes up
#' the rest of the mixture moves several others, so it may have a larger effect. The utility of a
#' current product may also differ from that of the nearest blend by about `sd`.
#'
#' What the prior says about blends depends neither on the model's scale nor on the order of the
#' ingredients.
#'
#' For a [smooth_model()], this is the model's own Gaussian process prior. Its mean is a dome that
#' peaks at the centre of the region, or at `best`, and `sd` multiplies the whole surface. Moving an
#' ingredient across its range then changes the utility by about `3 * sd`, and most of that change
#' occurs near a vertex.
#'
#' @inheritParams scheffe_model
#' @param n_draws The number of draws, as for any [prior].
#' @param best Your guess at the best blend, or `NULL`. Give real proportions, in a named list if
#'   you also give some process variables. The prior mean of the utility then peaks there, and falls
#'   by about `2 * sd` towards the far end of an ingredient's range. The uncertainty around that
#'   mean is reduced to `0.7 * sd`.
#' @param sd The typical change in [utility][mixchoice-package] across a range. For a measured
#'   response, `sd` is in the units of the response.
#' @return A normal [prior] for this model. Its [summary][summary.mixchoice_prior] shows what it
#'   implies.
#' @export
#' @examples
#' model <- scheffe_model(c("milk", "cream", "syrup"), order = 2)
#' prior_vague(model, best = c(milk = 0.7, cream = 0.2, syrup = 0.1))
prior_vague <- function(model, best = NULL, sd = 1, n_draws = NULL) {
  call <- current_env()
  check_model(model)
  sd <- check_magnitude(check_positive(sd), "sd", call)
  peak <- if (!is.null(best)) read_peak(best, model$region, call)
  stated <- if (!is.null(peak)) {
    list(best = peak$best, stated = peak$stated[is_coordinate(model$region)])
  }
  # The mean and a root of the covariance are for an `sd` of one, without any current product.
  args <- list(model = replace(model_args(model, "measured"), "current", list(NULL)))
  found <- model_kind(model)$vague(model, args, stated, call)
  full <- matrix(sd * c(found$mean, found$root), ncol = length(found$mean), byrow = TRUE)
  if (!is.null(model$current)) {
    full <- rbind(cbind(full, 0), c(0 * found$mean, sd))
  }
  rows <- identified_draws(full, model, "model", call)
  parameters <- list(mean = rows[1, ], root = unname(t(rows[-1, , drop = FALSE])))
  prior <- drawn_prior("vague", parameters, n_draws, "auto", call)
  prior$meaning <- coefficient_meaning(model)
  prior$model <- model
  prior$vagueness <- if (has_own_prior(model)) list(sd = sd, peak = stated)
  if (!is.null(peak)) {
    warn_if_peak_missed(prior, peak, call)
  }
  prior
}

# Reads the guess at the `best` blend, and notes which of its coordinates were `stated`.
read_peak <- function(best, region, call) {
  table <- as_table(best, "best", call)
  if (nrow(table) != 1) {
    abort("{.arg best} must be one mixture, not {nrow(table)}.", call)
  }
  point <- read_mixtures(table, region, "best", call, optional = TRUE)[1, ]
  settings <- find_columns(table, as.character(names(region$process)), "best", call)
  unknown <- setdiff(names(table)[!seq_along(table) %in% settings], c("", reserved_names))
  unknown <- unknown[!loose_name(unknown) %in% loose_name(region$ingredients)]
  if (length(unknown) > 0) {
    abort("{.arg best} has {.val {unknown}}, which the region does not have.", call)
  }
  list(best = point, stated = c(rep(1, length(region$ingredients)), !is.na(settings)))
}

warn_if_peak_missed <- function(prior, peak, call) {
  region <- prior$model$region
  top <- optimum_points(prior$model, t(prior_mean(prior)), call)$points[, 1]
  if (max(abs(top - peak$best) * peak$stated / column_widths(region)) > 0.25) {
    warn(c(
      "This model cannot peak near {.arg best}: the prior's mean peaks at
       {format_reference(lapply(mixture_table(top, region)[peak$stated == 1], as.vector))}.",
      i = model_kind(prior$model)$peak_advice(prior$model)
    ))
  }
}

print_vague <- function(prior, call) {
  writeLines(paste0("Vague prior for the ", format(prior$model)))
  print_crossings(crossings(prior$model, prior_view(prior, prior$model, call)$draws, call))
  invisible(prior)
}
