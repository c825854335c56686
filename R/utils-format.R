# Words and numbers for messages and printouts.

# Describes a value in a few words, to end a message such as "must be a number, not ...".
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

# Text for a message, in which cli would otherwise read braces as code.
as_literal <- function(text) {
  gsub("([{}])", "\\1\\1", text)
}

# An argument with its value, marked as code for a message.
as_code <- function(arg, value) {
  paste0("{.code ", arg, " = ", as_literal(deparse1(value)), "}")
}

# Marks finished sentences as the bullets of a message that say what is wrong.
as_bullets <- function(lines) {
  stats::setNames(as_literal(lines), rep("x", length(lines)))
}

format_count <- function(n) {
  format(n, big.mark = ",", scientific = n >= 1e15, trim = TRUE, decimal.mark = ".")
}

count_of <- function(n, noun, plural = paste0(noun, "s")) {
  paste(format_count(n), if (n == 1) noun else plural)
}

format_number <- function(x, digits = 4) {
  values <- unique(as.vector(x))
  vapply(values, format, "", digits = digits, USE.NAMES = FALSE)[match(x, values)]
}

# At least so many significant `digits`, and more if a large offset would hide the standard error.
format_estimate <- function(x, se, digits) {
  needed <- floor(log10(abs(x))) - floor(log10(se)) + 1
  needed[!is.finite(needed) | needed > 10] <- digits
  unlist(Map(format_number, x, pmax(digits, needed)), use.names = FALSE)
}

format_percent <- function(x) {
  paste0(formatC(100 * x, format = "f", digits = 1), "%")
}

# Prints `label: text` lines with the texts aligned and wrapped.
print_fields <- function(...) {
  fields <- c(...)
  labels <- format(paste0(names(fields), ":"))
  indent <- strrep(" ", nchar(labels[1]))
  for (k in seq_along(fields)) {
    lines <- strwrap(fields[[k]], max(30, getOption("width") - nchar(indent) - 1))
    writeLines(paste(c(labels[[k]], rep(indent, length(lines) - 1)), lines))
  }
}

print_paragraph <- function(...) {
  writeLines(c("", strwrap(paste0(...), getOption("width"))))
}

# Unique names for a list. Elements without a name get one such as "model 2".
fill_names <- function(x, noun) {
  names <- rlang::names2(x)
  make.unique(ifelse(nzchar(names), names, paste(noun, seq_along(x))), sep = " ")
}

print_hidden_rows <- function(n, where) {
  if (n > 0) {
    writeLines(paste0("... and ", count_of(n, "more row"), "; see ", where))
  }
}

format_p <- function(p) {
  if (p < 1e-4) "< 0.0001" else paste("=", format_number(p, 2))
}
