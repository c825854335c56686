# Printing a fit.

#' @export
print.mixchoice_fit <- function(x, ...) {
  kind <- fit_kind(x)
  kind$print_header(x)
  kind$print_estimates(x)
  kind$print_notes(x)
  print_reduction(x)
  invisible(x)
}
