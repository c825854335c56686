# A region that covers two others.

# Returns the model's `own` region if it contains the `other`, which must have the same columns.
# Otherwise the bounds and ranges are widened to cover both regions, and only the constraints that
# both satisfy are kept.
covering_region <- function(own, other, call) {
  slack <- amount_slack(own, solver_noise)
  region <- own
  region$lower <- ifelse(other$reach[, "lower"] < own$lower - slack, other$lower, own$lower)
  region$upper <- ifelse(other$reach[, "upper"] > own$upper + slack, other$upper, own$upper)
  region$process[] <- Map(covering_setting, own$process, other$process)
  kept <- constraints_met(own$constraints, other, call)
  same <- c("lower", "upper", "process")
  if (identical(region[same], own[same]) && length(kept$limit) == length(own$constraints$limit)) {
    return(own)
  }
  added <- constraints_met(other$constraints, own, call, kept$label)
  region["constraints"] <- list(if (length(c(kept, added)) > 0) join_constraints(kept, added))
  with_reach(region, call)
}

covering_setting <- function(own, other) {
  if (is.character(own)) {
    return(own)
  }
  listed <- attr(other, "values")
  if (!anyNA(within_range(listed %||% other, own)) && (!is.null(listed) || !is_listed(own))) {
    return(own)
  }
  values <- if (is_listed(own) && !is.null(listed)) sort(union(attr(own, "values"), listed))
  structure(range(own, other), values = values)
}

is_listed <- function(variable) {
  !is.null(attr(variable, "values"))
}

# The `constraints` that hold throughout a region, leaving out any whose label is in `except`.
constraints_met <- function(constraints, region, call, except = NULL) {
  if (length(constraints$limit) == 0) {
    return(NULL)
  }
  met <- constraints$label %in% region$constraints$label
  if (!all(met)) {
    excess <- excess_over(vertex_matrix(region, call), constraints)
    met <- rowSums(t(excess) > constraint_slack(constraints, region, solver_noise)) == 0
  }
  met <- met & !constraints$label %in% except
  if (any(met)) {
    list(
      coefficients = constraints$coefficients[met, , drop = FALSE], limit = constraints$limit[met],
      label = constraints$label[met]
    )
  }
}
