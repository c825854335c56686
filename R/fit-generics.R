# Methods for the generics of stats whose default methods would give wrong results for a fit.

#' @importFrom stats df.residual
#' @export
df.residual.mixchoice_fit <- function(object, ...) {
  fit_kind(check_fit(object))$df_residual(object, current_env())
}

#' @importFrom stats sigma
#' @export
sigma.mixchoice_fit <- function(object, ...) {
  df <- stats::df.residual(object)
  object[["sigma"]] %||% if (df > 0) sqrt(stats::deviance(object) / df) else NA_real_
}

#' @importFrom stats model.frame
#' @export
model.frame.mixchoice_fit <- function(formula, ...) {
  warn_unused(...)
  fit <- formula
  data <- fit_data(fit, current_env())
  used <- used_rows(fit, current_env())
  columns <- find_columns(data, used$labels, "data", current_env())
  table <- cbind(used$values, keep_rows(data, used$rows)[columns[!is.na(columns)]])
  rownames(table) <- rownames(data)[used$rows]
  symbols <- lapply(names(table), as.name)
  variables <- Reduce(function(left, right) call("+", left, right), symbols[-1])
  frame <- stats::model.frame(eval(call("~", symbols[[1]], variables), baseenv()), table)
  frame$`(weights)` <- used$weights
  frame
}

used_rows <- function(fit, call) {
  fit_data(fit, call)
  fit_kind(fit)$frame(fit, call)
}

#' @importFrom stats weights
#' @export
weights.mixchoice_fit <- function(object, ...) {
  if (!is.null(check_fit(object)$arguments$weights)) {
    used <- used_rows(object, current_env())
    replace(rep(NA_real_, nrow(object$data)), used$rows, used$weights)
  }
}

# Residuals and fitted values have an NA for each row that was left out, as under na.exclude().
#' @importFrom stats na.action
#' @export
na.action.mixchoice_fit <- function(object, ...) {
  data <- fit_data(object, current_env())
  left_out <- setdiff(seq_len(nrow(data)), used_rows(object, current_env())$rows)
  if (length(left_out) > 0) {
    structure(left_out, names = rownames(data)[left_out], class = "exclude")
  }
}

#' @importFrom stats case.names
#' @export
case.names.mixchoice_fit <- function(object, ...) {
  rownames(fit_data(object, current_env()))[used_rows(object, current_env())$rows]
}

#' @importFrom stats variable.names
#' @export
variable.names.mixchoice_fit <- function(object, ...) {
  names(check_coefficients_readable(check_fit(object), current_env())$coefficients)
}

# For these, a fit has a counterpart that the refusal names.
generic_counterparts <- list(
  "{.code model_terms(fit$model, full = TRUE)} lists its terms, and {.fn update} fits others." =
    c("formula", "terms", "getCall", "expand.model.frame", "dummy.coef"),
  "{.fn anova} tests one fit against another, and {.fn compare_fits} compares any two." = "add1",
  "Apply it to {.code residuals(fit)} or {.code fitted(fit)}." =
    c("qqnorm", "density", "quantile", "median", "weighted.mean")
)

# Most other default methods are for samples, tables and time series. These two are right for a fit.
right_by_default <- c("AIC", "BIC")

refuse_generic <- function(generic) {
  force(generic)
  function(...) {
    named <- vapply(generic_counterparts, function(generics) generic %in% generics, NA)
    abort(c(
      "{.fn {generic}} does not apply to a fit of mixchoice.",
      i = c(names(which(named)), "{.code ?mixchoice_fit} lists the methods that it has.")[[1]]
    ), NULL)
  }
}

# These functions of stats are not generic, and need the inner parts of an lm(). Each begins by
# asking for residuals, so that is where it is refused.
lm_diagnostics <- c("dffits", "influence.measures", "lm.influence")

refuse_lm_diagnostics <- function() {
  callers <- lapply(seq_len(sys.nframe()), sys.function)
  for (name in lm_diagnostics) {
    if (any(vapply(callers, identical, NA, getExportedValue("stats", name)))) {
      abort(c(
        "{.fn {name}} needs the result of {.fn lm}, and does not apply to a fit of mixchoice.",
        i = "Use {.fn hatvalues}, {.fn rstudent} and {.fn cooks.distance}. With the leverages
             {.code h}, DFFITS is {.code rstudent(fit) * sqrt(h / (1 - h))}."
      ), NULL)
    }
  }
}

# The generics are looked up when the package loads, since they differ between versions of R.
refuse_other_generics <- function() {
  stats <- asNamespace("stats")
  known <- getNamespaceInfo(stats, "S3methods")
  with_default <- unlist(known[known[, 2] == "default", 1])
  own <- getNamespaceInfo(topenv(), "S3methods")
  answered <- c(unlist(own[own[, 2] == "mixchoice_fit", 1]), right_by_default)
  for (generic in intersect(setdiff(with_default, answered), getNamespaceExports(stats))) {
    registerS3method(generic, "mixchoice_fit", refuse_generic(generic), new.env(parent = stats))
  }
}

.onLoad <- function(libname, pkgname) {
  refuse_other_generics()
}
