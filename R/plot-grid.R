# The points of a region of one or two dimensions at which its shading is computed.

# In two dimensions, a square grid that is stretched over the region row by row. Contours found on
# the square then end exactly on the region's edges. `at` holds the grid's alternatives.
shading_grid <- function(view) {
  region <- view$region
  if (view$kind == "segment") {
    ends <- range(view$vertices[1, ])
    across <- seq(ends[[1]], ends[[2]], length.out = 601)
    grid <- list(across = across, points = cbind(across, 1 - across))
  } else {
    grid <- plane_grid(outline_of(view$vertices), view$kind == "triangle")
  }
  mixtures <- pmax(tcrossprod(view$corners, grid$points), region$lower)
  grid$at <- rbind(mixtures, matrix(process_centre(region), length(region$process), ncol(mixtures)))
  grid
}

plane_grid <- function(outline, clamp) {
  across <- seq(0, 1, length.out = 101)
  up <- sort(unique(round(c(outline$b, min(outline$b) + diff(range(outline$b)) * across), 10)))
  place <- function(across, up) {
    ends <- outline_ends(outline, up)
    right <- ends$left + across * (ends$right - ends$left)
    cbind(a = pmax(1 - up - right, if (clamp) 0 else -Inf), b = up, c = right)
  }
  points <- place(rep(across, each = length(up)), rep(up, length(across)))
  list(across = across, up = up, place = place, points = points)
}

# A region's vertices in a view, in order around its boundary.
outline_of <- function(vertices) {
  corners <- barycentric(vertices)
  corners[order(atan2(corners$b - mean(corners$b), corners$c - mean(corners$c))), ]
}

# The minimum and maximum of the right coordinate within the outline, for given values of the top
# coordinate.
outline_ends <- function(outline, up) {
  following <- outline[c(seq_len(nrow(outline))[-1], 1), ]
  rise <- following$b - outline$b
  side <- function(edges) {
    ends <- rbind(outline[edges, ], following[edges, ])
    stats::approx(ends$b, ends$c, up, rule = 2, ties = mean)$y
  }
  list(left = side(rise < -1e-9), right = side(rise > 1e-9))
}
