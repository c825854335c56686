#' @rdname fitted.mixchoice_fit
#' @importFrom stats hatvalues rstandard rstudent cooks.distance
#' @export
hatvalues.mixchoice_fit <- function(model, ...) {
  warn_unused(...)
  fit_influence(model, current_env())$leverage
}

#' @rdname fitted.mixchoice_fit
#' @export
rstandard.mixchoice_fit <- function(model, ...) {
  warn_unused(...)
  fit_influence(model, current_env())$standardised
}

#' @rdname fitted.mixchoice_fit
#' @export
rstudent.mixchoice_fit <- function(model, ...) {
  warn_unused(...)
  fit_influence(model, current_env())$studentised
}

#' @rdname fitted.mixchoice_fit
#' @export
cooks.distance.mixchoice_fit <- function(model, ...) {
  warn_unused(...)
  fit_influence(model, current_env())$distance
}

fit_influence <- function(fit, call) {
  fit_data(fit, call)
  fit_kind(fit)$influence(fit, call)
}
