# What a ternary plot shows, whichever engine draws it. Every table has the barycentric columns
# a, b and c, which are the pseudocomponents of the left, top and right ingredient.

ternary_scene <- function(designs, shading, by) {
  sketches <- lapply(designs, sketch_design, by)
  part <- function(name) stack_designs(sketches, function(sketch) sketch[[name]])
  bands <- function(values) ternary_bands(values, shading)
  list(
    designs = designs, shading = shading, by = by,
    bands = if (!is.null(shading)) stack_designs(shading$values, bands),
    points = part("points"), links = part("links"), labels = part("labels")
  )
}

sketch_design <- function(design, by) {
  sets <- distinct_sets(design, by)
  points <- cbind(barycentric(sets$mixtures), setting = sets$setting)
  replicates <- lengths(sets$members)
  if (design_alts(design) == 1) {
    labels <- cbind(points[1:3], label = set_labels(sets$members, FALSE))[replicates > 1, ]
    return(list(points = points, labels = labels))
  }
  paths <- lapply(seq_along(replicates), function(k) join_set(sets$mixtures[, , k]))
  links <- Map(function(path, k) {
    cbind(path$lines[1:3], link = paste(k, path$lines$line), replicates = replicates[[k]])
  }, paths, seq_along(paths))
  labels <- place_labels(lapply(paths, `[[`, "spots"), set_labels(sets$members), points)
  list(points = points, links = do.call(rbind, links), labels = labels)
}

# The lines that join a set's alternatives, and the spots for its label in order of preference.
# A pair gets an arc that bends towards the centre, and a larger set gets spokes from its middle.
join_set <- function(set) {
  middle <- rowMeans(set)
  if (ncol(set) > 2) {
    spokes <- barycentric(rbind(set, matrix(middle, 3, ncol(set))))
    spokes$line <- rep(seq_len(ncol(set)), each = 2)
    return(list(lines = spokes, spots = barycentric(middle)))
  }
  control <- middle + 0.35 * sqrt(sum((set[, 1] - set[, 2])^2)) * (1 / 3 - middle)
  arc <- function(s) barycentric(cbind(set, control) %*% rbind((1 - s)^2, s^2, 2 * s * (1 - s)))
  list(
    lines = cbind(arc(seq(0, 1, length.out = 17)), line = 1),
    spots = arc(c(0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82))
  )
}

# Each label in turn takes its first spot that is clear of the points and of earlier labels, or
# else the clearest. Labels are wider than tall, so distances across count for less.
place_labels <- function(spots, labels, points) {
  taken <- project(points)
  placed <- lapply(which(!is.na(labels)), function(k) {
    page <- project(spots[[k]])
    across <- outer(page[, 1], taken[, 1], "-") / (1 + 0.15 * nchar(labels[[k]]))
    clearance <- apply(sqrt(across^2 + outer(page[, 2], taken[, 2], "-")^2), 1, min)
    best <- which.max(pmin(clearance, 0.06))
    taken <<- rbind(taken, page[best, ])
    cbind(spots[[k]][best, ], label = labels[[k]])
  })
  do.call(rbind, placed)
}
