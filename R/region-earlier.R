# The region of an earlier study, whose mixtures a model of this region must be able to describe.

check_earlier <- function(earlier, region, call) {
  refuse <- function(problem, cure = NULL) {
    abort(c(paste("{.arg earlier}", problem), i = cure), call, .envir = parent.frame())
  }
  if (!identical(earlier$ingredients, region$ingredients)) {
    refuse("must have the same ingredients in the same order, but has {earlier$ingredients}.")
  }
  if (region_total(earlier) != region_total(region)) {
    refuse("sums to {region_total(earlier)}, so {.arg total} must too.")
  }
  kinds <- function(x) lapply(x$process, function(variable) if (is.character(variable)) variable)
  later <- "A model of this region could not tell the earlier alternatives apart. Let the ingredient
            or variable vary here, and fix it in {.fn best_mixture} with {.arg at} or
            {.arg region}."
  if (!identical(kinds(earlier), kinds(region))) {
    is_new <- !all(names(region$process) %in% names(earlier$process))
    cure <- if (is_new) "Add the new variable to it, and its old setting to the data." else later
    refuse("must have the same process variables and levels, in the same order.", cure)
  }
  for (old in region_history(earlier)) {
    varied <- is_fixed(region) & (!is_fixed(old) | old$lower != region$lower)
    broken <- c(names(which(varied)), broken_equalities(old, region$equalities, call))
    if (length(broken) > 0) {
      refuse("varies {.code {broken}}, which this region holds fixed.", later)
    }
  }
  earlier
}

broken_equalities <- function(region, equalities, call) {
  if (!is.null(equalities)) {
    points <- matrix(sample_mixtures(region, 5, 1, call), ncol = 5)[seq_along(region$lower), ]
    off <- abs(excess_over(t(points), equalities)) > solver_noise * region_total(region)
    equalities$label[colSums(off) > 0]
  }
}
