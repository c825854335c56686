#' @rdname mixture_region
#' @inheritParams sample_region
#' @return `region_vertices()` returns a data frame with the real proportions of each corner of the
#'   region. It refuses a region with over 200,000 corners or 128 bounds and constraints.
#' @export
region_vertices <- function(region) {
  region <- as_region(region)
  vertices <- vertex_matrix(region, current_env())
  as.data.frame(vertices[do.call(order, as.data.frame(-vertices)), , drop = FALSE])
}

vertex_matrix <- function(region, call) {
  pseudo <- run_engine("vertices", c(region_args(region), most = 2e5), call)
  if (length(pseudo) == 0) {
    abort("{.arg region} has too many corners to list. {.fn sample_region} can explore it.", call)
  }
  pseudo <- matrix(pseudo, length(region$ingredients), dimnames = list(region$ingredients, NULL))
  t(round(pseudo_to_proportion(pseudo, region), 12))
}
