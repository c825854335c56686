# The points of a region of two or three ingredients at which its shading is computed.

# For three ingredients, a square grid that is stretched over the region row by row. Contours found
# on the square then end exactly on the region's edges. `at` holds the grid's alternatives.
shading_grid <- function(region, call) {
  across <- seq(0, 1, length.out = if (length(region$ingredients) == 2) 601 else 101)
  grid <- list(across = across, points = cbind(across, 1 - across))
  if (length(region$ingredients) == 3) {
    outline <- region_outline(region, call)
    up <- round(c(outline$b, min(outline$b) + diff(range(outline$b)) * across), 10)
    grid$up <- sort(unique(up))
    grid$place <- function(across, up) {
      ends <- outline_ends(outline, up)
      right <- ends$left + across * (ends$right - ends$left)
      cbind(a = pmax(1 - up - right, 0), b = up, c = right)
    }
    grid$points <- grid$place(rep(across, each = length(grid$up)), rep(grid$up, length(across)))
  }
  mixtures <- pseudo_to_proportion(t(grid$points), view_of(region))
  grid$at <- rbind(mixtures, matrix(process_centre(region), length(region$process), ncol(mixtures)))
  grid
}

# The region's corners in the view, going round it.
region_outline <- function(region, call) {
  corners <- barycentric(to_view(t(vertex_matrix(region, call)), region))
  corners[order(atan2(corners$b - mean(corners$b), corners$c - mean(corners$c))), ]
}

# The least and the most of the right ingredient, for given amounts of the top one.
outline_ends <- function(outline, up) {
  following <- outline[c(seq_len(nrow(outline))[-1], 1), ]
  rise <- following$b - outline$b
  side <- function(edges) {
    ends <- rbind(outline[edges, ], following[edges, ])
    stats::approx(ends$b, ends$c, up, rule = 2, ties = mean)$y
  }
  list(left = side(rise < -1e-9), right = side(rise > 1e-9))
}
