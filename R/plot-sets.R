# Preparing a design's sets so that replicates are drawn once.

max_numbered_sets <- 30

# The different sets: their `mixtures` in the view, the `setting` of one process variable in each
# alternative, and the `members` that each stands for.
distinct_sets <- function(design, by) {
  region <- design$model$region
  numbers <- set_numbers(design)
  points <- design$mixtures[, , !duplicated(numbers), drop = FALSE]
  mixtures <- points[region$ingredients, , , drop = FALSE]
  list(
    mixtures = to_view(mixtures, region),
    setting = setting_column(points, region, by),
    members = unname(split(seq_along(numbers), numbers))
  )
}

setting_column <- function(points, region, by) {
  if (is.null(by)) NA else mixture_table(points, region)[[by]]
}

# The numbers of the sets, or their count where there are many; NA where there is nothing to say.
set_labels <- function(members, numbered = sum(lengths(members)) <= max_numbered_sets) {
  vapply(members, function(sets) {
    times <- paste0("\u00d7", length(sets))
    if (!numbered) {
      return(if (length(sets) > 1) times else NA_character_)
    }
    if (length(sets) <= 2) toString(sets) else paste0(sets[[1]], " (", times, ")")
  }, "")
}

replicate_scale <- function(replicates) {
  most <- max(replicates)
  breaks <- unique(round(seq(1, most, length.out = min(most, 3))))
  ggplot2::scale_linewidth(
    "Replicates",
    limits = c(1, max(most, 4)), range = c(0.35, 1.6), breaks = breaks,
    guide = if (most > 1) ggplot2::guide_legend(order = 2) else "none"
  )
}
