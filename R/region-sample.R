#' Sample mixtures uniformly
#'
#' Nothing is rejected, so a thin region is sampled as fast as a wide one. The points are
#' independent, except in a region too intricate to triangulate, where they come from a
#' hit-and-run walk.
#'
#' @param region A [mixture_region()], ingredient names or a count.
#' @param n The number of mixtures.
#' @param seed A whole number, which leaves R's own random numbers untouched; or `NULL` to take a
#'   seed from them, so that [set.seed()] works.
#' @return A data frame of real proportions, with a row for each mixture and a column for each
#'   ingredient and process variable.
#' @family regions
#' @export
#' @examples
#' sample_region(mixture_region(3, lower = 0.1), 5, seed = 1)
sample_region <- function(region, n, seed = NULL) {
  region <- as_region(region)
  n <- check_count(n, min = 0)
  mixture_table(sample_mixtures(region, n, check_seed(seed), current_env()), region)
}
