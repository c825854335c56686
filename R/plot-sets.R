# Finding the replicates in a design, so that each is drawn once.

# Pseudocomponents that differ by less than this would be drawn on top of each other.
same_on_paper <- 0.02
max_numbered_sets <- 30

# `mixtures` is an array of the different sets, and `members` lists the sets that each stands for.
distinct_sets <- function(design) {
  mixtures <- as.array(design, scale = "pseudo")
  size <- dim(mixtures)
  # An irrational weighting puts the alternatives of equal sets in the same order.
  weights <- sqrt(seq_len(size[[1]]) + 1)^3
  sorted <- function(set) as.vector(set[, order(colSums(set * weights))])
  sets <- matrix(apply(mixtures, 3, sorted), ncol = size[[3]])
  group <- rep(NA_integer_, size[[3]])
  while (anyNA(group)) {
    left <- which(is.na(group))
    apart <- colSums(abs(sets[, left, drop = FALSE] - sets[, left[[1]]]) > same_on_paper)
    group[left[apart == 0]] <- left[[1]]
  }
  members <- unname(split(seq_along(group), group))
  list(mixtures = mixtures[, , unique(group), drop = FALSE], members = members)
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
