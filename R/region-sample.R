#' Sample mixtures uniformly
#'
#' The points are independent, except in a region too intricate to triangulate, where they come from
#' a hit-and-run Markov chain.
#'
#' @param region A [mixture_region()], the names of the ingredients, or their number.
#' @param n The number of mixtures.
#' @param seed A [seed][mixchoice-package], or `NULL`.
#' @return A data frame of real proportions, with a row for each mixture and a column for each
#'   ingredient and process variable.
#' @export
#' @examples
#' sample_region(mixture_region(3, lower = 0.1), 5, seed = 1)
sample_region <- function(region, n, seed = NULL) {
  region <- without_dropped(as_region(region))
  n <- check_count(n, min = 0)
  mixture_table(sample_mixtures(region, n, check_seed(seed), current_env()), region)
}
