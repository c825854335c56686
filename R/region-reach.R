# What a region's bounds and constraints leave of each ingredient.

# Adds the range that each ingredient can reach, and fixes any ingredient that cannot vary.
with_reach <- function(region, call) {
  total <- region_total(region)
  fixed <- abs(region$upper - region$lower) < float_noise * total
  region$upper[fixed] <- region$lower[fixed]
  check_room(region, call)
  reach <- run_engine("reach", list(region = region_args(region)), call)
  region$reach <- engine_to_proportion(t(matrix(reach, 2)), region)
  colnames(region$reach) <- c("lower", "upper")
  held <- !fixed & region_widths(region) < float_noise * total
  region$lower[held] <- region$upper[held] <- region$reach[held, "lower"]
  if (any(held)) with_reach(region, call) else region
}

check_room <- function(region, call) {
  if (region_room(region) < 1e-6 * region_total(region)) {
    abort(c(
      "The bounds in {.arg lower} sum to {format_number(sum(region$lower), 7)}, which leaves no
       room to vary the mixture.",
      i = "Reduce the bounds of {enumerate(names(which(region$lower > 0)))} so that they sum to less
           than {region_total(region)}."
    ), call)
  }
  if (sum(!is_fixed(region)) < 2) {
    abort(
      "With {enumerate(region$ingredients[is_fixed(region)])} fixed, there is no room to vary the
       mixture.",
      call
    )
  }
}
