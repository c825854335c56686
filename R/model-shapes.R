# A smooth model's terms. Before a fit they are its *shapes*: the leading principal components of
# the prior. After a fit they are the covariances with a set of blends, called *anchors*.

# The dimension of the region, including process variables and ignoring any equalities.
count_dimensions <- function(region) {
  n_levels <- lengths(Filter(is.character, region$process))
  sum(is_coordinate(region)) - 1 + sum(n_levels - 2)
}

# Builds the terms from the result of describe() in the binding. docs/formats.md explains the
# elements.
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

# The fields of SmoothArgs in the binding.
smooth_args <- function(model, response) {
  terms <- model$terms
  constant <- !response_of(response)$relative(model)
  mixing <- terms$mixing
  if (!is.null(mixing) && !constant) {
    mixing <- mixing[, -ncol(mixing), drop = FALSE]
  }
  c(terms[c("frame", "kernel", "anchors")], list(mixing = mixing, constant = constant))
}

# The positions of the first `n` shapes, and of the terms that follow all the shapes.
broad_terms <- function(model, n) {
  n_shapes <- ncol(model$terms$mixing) - 1
  c(seq_len(min(n, n_shapes)), setdiff(seq_along(model$terms$name), seq_len(n_shapes)))
}

# The model with only its first few shapes, which roughly span a plane and a dome.
broad_model <- function(model) {
  kept <- broad_terms(model, count_dimensions(model$region) + 1)
  model$terms$name <- model$terms$name[kept]
  model$terms$mixing <- model$terms$mixing[, kept[kept <= ncol(model$terms$mixing)], drop = FALSE]
  model
}
