# A region's upper bounds and constraints, as one set of inequalities.

# Upper bounds of 1 are left out.
region_inequalities <- function(region) {
  capped <- which(region$upper < 1)
  constraints <- region$constraints
  list(
    coefficients = rbind(
      diag(length(region$upper))[capped, , drop = FALSE], constraints$coefficients
    ),
    limit = unname(c(region$upper[capped], constraints$limit)),
    label = c(
      sprintf("%s <= %s", names(capped), format_number(region$upper[capped], 7)), constraints$label
    )
  )
}

# How far each mixture (a row) exceeds each inequality (a column).
excess_over <- function(mixtures, inequalities) {
  sweep(tcrossprod(mixtures, inequalities$coefficients), 2, inequalities$limit)
}

in_region <- function(mixtures, region) {
  rowSums(excess_over(mixtures, region_inequalities(region)) > float_noise) == 0
}

is_cut <- function(region) {
  length(region_inequalities(region)$limit) > 0
}
