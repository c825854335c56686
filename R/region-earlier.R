# The region of an earlier study, whose mixtures a model of this region must be able to describe.

# Both regions get the ingredients of either. A model needs those that were `dropped` to describe
# the earlier blends, so the region lets them vary, and without_dropped() keeps them out of new
# ones.
with_earlier <- function(region, earlier, call) {
  if (!any(earlier$ingredients %in% region$ingredients)) {
    abort("{.arg earlier} has none of the same ingredients, but {earlier$ingredients}.", call)
  }
  if (region_total(earlier) != region_total(region)) {
    abort("{.arg earlier} sums to {region_total(earlier)}, so {.arg total} must too.", call)
  }
  gained <- setdiff(region$ingredients, earlier$ingredients)
  dropped <- setdiff(earlier$ingredients, region$ingredients)
  if (length(gained) > 0) {
    inform("{.val {gained}} {?is/are} new, and so {?was/were} zero in the earlier study.")
  }
  if (length(dropped) > 0) {
    inform("{.val {dropped}} {?has/have} been dropped, and so will be zero in every new blend.")
    region <- with_ingredients(region, c(region$ingredients, dropped))
    most <- lapply(region_history(earlier), function(old) old$reach[dropped, "upper"])
    region$upper[dropped] <- do.call(pmax, most)
    region <- with_reach(region, call)
    region$dropped <- if (!all(is_fixed(region)[dropped])) names(which(!is_fixed(region)[dropped]))
  }
  region$earlier <- check_earlier(with_ingredients(earlier, region$ingredients), region, call)
  region
}

# The same blends, in terms of these ingredients. Any that the region lacks are fixed at zero.
with_ingredients <- function(region, names) {
  place <- match(names, region$ingredients, length(region$ingredients) + 1)
  columns <- function(values) {
    `colnames<-`(cbind(values, numeric(nrow(values)))[, place, drop = FALSE], names)
  }
  for (part in c("lower", "upper")) {
    region[[part]] <- columns(t(region[[part]]))[1, ]
  }
  for (part in names(Filter(length, region[c("constraints", "equalities")]))) {
    region[[part]]$coefficients <- columns(region[[part]]$coefficients)
  }
  region$reach <- t(columns(t(region$reach)))
  region$earlier <- if (!is.null(region$earlier)) with_ingredients(region$earlier, names)
  replace(region, "ingredients", list(names))
}

check_earlier <- function(earlier, region, call) {
  refuse <- function(problem, cure = NULL) {
    abort(c(paste("{.arg earlier}", problem), i = cure), call, .envir = parent.frame())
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
