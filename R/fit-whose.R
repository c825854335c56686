# Whom the rows of a table are to be predicted for.

# The `surfaces` of the respondents, groups or kinds of people that a table is about, and the `part`
# of those that each row is for.
whose_rows <- function(fit, table, respondent, call, arg = "newdata") {
  if (!is.null(respondent)) {
    if (!is.atomic(respondent) || anyNA(respondent) || !length(respondent) %in% c(1, nrow(table))) {
      abort_must(respondent, "one respondent's label, or one for each row", "respondent", call)
    }
    labels <- read_labels(1, data.frame(respondent = respondent), "respondent", call)
    part <- rep_len(as.integer(labels), nrow(table))
    return(list(surfaces = respondent_surfaces(fit, levels(labels), call), part = part))
  }
  people <- fit_population(fit)
  group <- if (!is.null(people$column)) optional_labels(table, people$column, arg, call)
  if (!is.null(group)) {
    check_known(levels(group), names(people$sizes), arg, "the fit's groups", call)
    classes <- match(levels(group), names(people$sizes))
    surfaces <- lapply(classes, class_surface, surface = fit_surface(fit))
    return(list(surfaces = surfaces, part = as.integer(group)))
  }
  kind_rows(fit, table, arg, call)
}

kind_rows <- function(fit, table, arg, call) {
  columns <- find_columns(table, as.character(covariate_columns(fit)), arg, call)
  columns <- columns[!is.na(columns)]
  if (length(columns) == 0 || nrow(table) == 0) {
    return(list(surfaces = list(fit_surface(fit)), part = rep(1, nrow(table))))
  }
  part <- do.call(combined_levels, unname(lapply(table[columns], function(x) match(x, unique(x)))))
  kinds <- stats::setNames(
    table[match(seq_len(max(part)), part), columns, drop = FALSE], names(columns)
  )
  surfaces <- warning_once("mixchoice_beyond_panel", lapply(seq_len(nrow(kinds)), function(k) {
    fit_surface(for_person(fit, kinds[k, , drop = FALSE], arg, call))
  }))
  list(surfaces = surfaces, part = part)
}

warning_once <- function(class, code) {
  was_given <- FALSE
  withCallingHandlers(code, warning = function(warning) {
    if (inherits(warning, class) && was_given) invokeRestart("muffleWarning")
    was_given <<- was_given || inherits(warning, class)
  })
}
