# Placing labels in a triangle or rectangle so that they hide neither points nor each other.

# Possible label positions in two rings around an anchor. Those towards the middle of the plot come
# first.
positions_around <- function(anchor, view) {
  page <- project(anchor)
  inwards <- atan2(0.3 - page[, 2], 0.5 - page[, 1])
  angles <- rep(inwards + pi / 6 * c(0, rbind(1:5, -(1:5)), 6), 2)
  radii <- rep(c(0.065, 0.11), each = 12)
  x <- page[, 1] + radii * cos(angles)
  top <- (page[, 2] + radii * sin(angles)) * 2 / sqrt(3)
  positions <- data.frame(a = 1 - x - top / 2, b = top, c = x - top / 2)
  margins <- if (view$kind == "triangle") positions else list(x, 1 - x, top, 1 - top)
  positions[do.call(pmin, unname(margins)) >= 0, ]
}

# Each label in turn takes the first of its `positions` that is clear of the points and of earlier
# labels. If none is, it moves aside and gets a leader line back to its first position. The result
# has the `labels` and those `leaders`.
place_labels <- function(positions, labels, points, view) {
  taken <- cbind(project(points), half = 0.018)
  placed <- lapply(which(!is.na(labels)), function(k) {
    anchor <- positions[[k]][1, ]
    options <- rbind(positions[[k]], positions_around(anchor, view))
    page <- project(options)
    half <- 0.012 + 0.009 * nchar(labels[[k]])
    across <- sweep(abs(outer(page[, 1], taken[, 1], "-")), 2, half + taken[, 3], "/")
    clearance <- apply(pmax(across, abs(outer(page[, 2], taken[, 2], "-")) / 0.05), 1, min)
    best <- which.max(pmin(clearance, 1))
    taken <<- rbind(taken, c(page[best, ], half))
    list(
      labels = cbind(options[best, ], label = labels[[k]]),
      leaders = if (best > nrow(positions[[k]])) cbind(rbind(anchor, options[best, ]), leader = k)
    )
  })
  lapply(c(labels = "labels", leaders = "leaders"), function(name) {
    do.call(rbind, lapply(placed, `[[`, name))
  })
}

# Places a label beside each of some single points.
label_points <- function(points, labels, view) {
  points <- points[c("a", "b", "c")]
  place_labels(split(points, seq_len(nrow(points))), labels, points, view)
}
