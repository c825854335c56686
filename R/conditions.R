abort <- function(message, call, ..., class = NULL, .envir = parent.frame()) {
  cli::cli_abort(message, ..., class = c(class, "mixchoice_error"), call = call, .envir = .envir)
}

warn <- function(message, .envir = parent.frame()) {
  cli::cli_warn(message, class = "mixchoice_warning", .envir = .envir)
}

inform <- function(message, .envir = parent.frame()) {
  cli::cli_inform(message, class = "mixchoice_message", .envir = .envir)
}

# A few words for a value, to follow "not".
describe <- function(x) {
  if (missing(x)) {
    return("missing")
  }
  if (is.null(x)) {
    return("NULL")
  }
  if (is.object(x) || !is.atomic(x)) {
    return(paste0("an object of class <", class(x)[[1]], ">"))
  }
  if (length(x) == 1) {
    return(if (is.character(x)) encodeString(x, quote = "\"") else format(x[[1]], digits = 15))
  }
  describe_shape(x)
}

describe_shape <- function(x) {
  kind <- if (is.numeric(x)) "numeric" else typeof(x)
  if (is.array(x)) {
    return(paste("a", paste(dim(x), collapse = " x "), kind, class(x)[[1]]))
  }
  paste("a", kind, "vector of length", length(x))
}

# Names for a message. Unlike cli's own lists, this shows all the terms of any usual model.
enumerate <- function(x, most = 40) {
  shown <- paste(utils::head(x, most), collapse = ", ")
  if (length(x) > most) paste0(shown, " and ", length(x) - most, " more") else shown
}

format_count <- function(n) {
  format(n, big.mark = ",", scientific = n >= 1e15, trim = TRUE, decimal.mark = ".")
}

count_of <- function(n, noun, plural = paste0(noun, "s")) {
  paste(format_count(n), if (n == 1) noun else plural)
}
