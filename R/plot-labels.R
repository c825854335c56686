# Placing labels in a triangle or rectangle so that they hide neither points nor each other.

# Spots in two rings round an anchor, those towards the middle first.
spots_around <- function(anchor, view) {
  page <- project(anchor)
  inwards <- atan2(0.3 - page[, 2], 0.5 - page[, 1])
  angles <- rep(inwards + pi / 6 * c(0, rbind(1:5, -(1:5)), 6), 2)
  radii <- rep(c(0.065, 0.11), each = 12)
  x <- page[, 1] + radii * cos(angles)
  top <- (page[, 2] + radii * sin(angles)) * 2 / sqrt(3)
  spots <- data.frame(a = 1 - x - top / 2, b = top, c = x - top / 2)
  margins <- if (view$kind == "triangle") spots else list(x, 1 - x, top, 1 - top)
  spots[do.call(pmin, unname(margins)) >= 0, ]
}

# Each label in turn takes the first of its `spots` that is clear of the points and of earlier
# labels. Failing that it moves aside, with a leader back to its first spot. The result has the
# `labels` and those `leaders`.
place_labels <- function(spots, labels, points, view) {
  taken <- cbind(project(points), half = 0.018)
  placed <- lapply(which(!is.na(labels)), function(k) {
    anchor <- spots[[k]][1, ]
    options <- rbind(spots[[k]], spots_around(anchor, view))
    page <- project(options)
    half <- 0.012 + 0.009 * nchar(labels[[k]])
    across <- sweep(abs(outer(page[, 1], taken[, 1], "-")), 2, half + taken[, 3], "/")
    clearance <- apply(pmax(across, abs(outer(page[, 2], taken[, 2], "-")) / 0.05), 1, min)
    best <- which.max(pmin(clearance, 1))
    taken <<- rbind(taken, c(page[best, ], half))
    list(
      labels = cbind(options[best, ], label = labels[[k]]),
      leaders = if (best > nrow(spots[[k]])) cbind(rbind(anchor, options[best, ]), leader = k)
    )
  })
  lapply(c(labels = "labels", leaders = "leaders"), function(name) {
    do.call(rbind, lapply(placed, `[[`, name))
  })
}

# The same for labels of single points.
label_points <- function(points, labels, view) {
  points <- points[c("a", "b", "c")]
  place_labels(split(points, seq_len(nrow(points))), labels, points, view)
}
