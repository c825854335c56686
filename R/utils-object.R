# Every object is a plain list with a class and the version of its layout; see docs/formats.md.
format_version <- 1L

new_object <- function(kind, ...) {
  structure(list(format_version = format_version, ...), class = paste0("mixchoice_", kind))
}

is_object <- function(x, kind) {
  !missing(x) && is.list(x) && inherits(x, paste0("mixchoice_", kind))
}

check_object <- function(x, kind, what, arg = caller_arg(x), call = caller_env()) {
  if (!is_object(x, kind) || !is_number(x[["format_version"]])) {
    abort_must(x, what, arg, call)
  }
  if (x$format_version > format_version) {
    abort(c(
      "{.arg {arg}} was saved by a later version of mixchoice.",
      i = "Update mixchoice to use it."
    ), call)
  }
  x
}
