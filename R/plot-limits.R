# Limits on other responses, and desirabilities, in the plot of an optimum.

# A function of some mixtures, which gives a column for each limit. That is positive where the limit
# is met, at the settings of the `best` alternative.
slacks_around <- function(limits, best, region, call) {
  force(best)
  function(mixtures) limit_slacks(limits, at_settings(mixtures, best), region, call)
}

# Whole alternatives keep their own settings.
at_settings <- function(mixtures, best) {
  settings <- best[-seq_len(nrow(mixtures))]
  rbind(mixtures, matrix(settings, length(settings), ncol(mixtures)))
}

no_bands <- function(mixtures) {
  data.frame(lower = NA_real_, upper = NA_real_, margin = NA_real_)
}

# The view of the leading fit, with the overall desirability in place of its utility.
desirability_view <- function(view, targets, best, call) {
  region <- view$region
  view$utility <- function(mixtures) {
    predicted <- predict_targets(targets, at_settings(mixtures, best), region, call)
    overall_desirability(targets, lapply(predicted, `[[`, "estimate"))
  }
  view$bands <- no_bands
  view
}

# The part of a scene for one surface: the `edges` of the limits, and a `veil` outside their window.
limit_parts <- function(surface, grid) {
  if (is.null(surface$slacks)) {
    return(list())
  }
  slacks <- surface$slacks(grid$at[seq_along(surface$best), ])
  slacks <- sweep(slacks, 2, pmax(apply(abs(slacks), 2, max), 1e-300), `/`)
  edges <- lapply(colnames(slacks), function(name) {
    edge <- zero_line(slacks[, name], grid)
    if (!is.null(edge)) {
      cbind(
        edge[1:3], line = paste(name, edge$line), limit = factor(name, unique(colnames(slacks)))
      )
    }
  })
  outside <- list(grid = grid, limits = c(-2, 0), labels = "outside")
  list(edges = do.call(rbind, edges), veil = ternary_bands(apply(slacks, 1, min), outside))
}

limit_layers <- function(scene, place) {
  list(
    if (!is.null(scene$veil)) {
      ggplot2::geom_polygon(
        ggplot2::aes(group = .data$band, subgroup = .data$ring), place(scene$veil),
        fill = "grey88", alpha = 0.8
      )
    },
    if (!is.null(scene$edges)) {
      ggplot2::geom_path(
        ggplot2::aes(group = .data$line, linetype = .data$limit), place(scene$edges),
        colour = ink, linewidth = 0.6
      )
    }
  )
}

veil_note <- "Blends in the grey part break a limit, or are too likely to break it."
