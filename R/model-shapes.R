# A smooth model's terms: its principal shapes, or a fit's covariances with anchors.

# The number of ways in which an alternative can change, if there are no equalities.
count_dimensions <- function(region) {
  n_levels <- lengths(Filter(is.character, region$process))
  sum(is_coordinate(region)) - 1 + sum(n_levels - 2)
}

is_smooth <- function(model) {
  !is.null(model$terms$anchors)
}

is_condensed <- function(model) {
  !is.null(model$terms$whole)
}

# From describe() in the binding; docs/formats.md explains the elements.
smooth_terms <- function(found, region) {
  anchors <- matrix(found$anchors, sum(is_coordinate(region)))
  mixing <- if (length(found$mixing) > 0) matrix(found$mixing, ncol(anchors) + 1)
  names <- if (is.null(mixing)) {
    paste0("anchor", seq_len(ncol(anchors)))
  } else {
    paste0("shape", seq_len(ncol(mixing) - 1))
  }
  list(
    name = c(names, "level"), frame = found$frame, kernel = found$kernel, anchors = anchors,
    mixing = mixing
  )
}

# As SmoothArgs in the binding.
smooth_args <- function(model, response) {
  terms <- model$terms
  constant <- !response_of(response)$relative(model)
  mixing <- terms$mixing
  if (!is.null(mixing) && !constant) {
    mixing <- mixing[, -ncol(mixing), drop = FALSE]
  }
  c(terms[c("frame", "kernel", "anchors")], list(mixing = mixing, constant = constant))
}

# The positions of the `n` broadest shapes, and of the terms after all shapes.
broad_terms <- function(model, n) {
  n_shapes <- ncol(model$terms$mixing) - 1
  c(seq_len(min(n, n_shapes)), setdiff(seq_along(model$terms$name), seq_len(n_shapes)))
}

# The model with only its broadest shapes, which are about a plane and a dome.
broad_model <- function(model) {
  kept <- broad_terms(model, count_dimensions(model$region) + 1)
  model$terms$name <- model$terms$name[kept]
  model$terms$mixing <- model$terms$mixing[, kept[kept <= ncol(model$terms$mixing)], drop = FALSE]
  model
}
