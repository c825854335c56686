# The pieces of a report. Each takes plain text and escapes it, so users' text stays text.

# A paragraph of the sentences that are not NULL.
report_text <- function(..., class = NULL) {
  text <- trim(paste(c(...), collapse = " "))
  if (nzchar(text)) element("p", as_html(text), class = class)
}

# Nothing if there is nothing in it.
report_section <- function(heading, ...) {
  if (length(c(...)) > 0) joined(element("h2", as_html(heading)), ...)
}

report_table <- function(table) {
  is_long <- nrow(table) > 8 || length(table) > 7
  html_table(lapply(table, as_html), as_html(names(table)), class = if (is_long) "long")
}

report_list <- function(items) {
  element("ul", joined(element("li", as_html(items))))
}

figure_width <- 7
figure_dpi <- 180

# The `height` is in inches. A plot that fails costs the report only its picture.
report_figure <- function(plot, alt, height) {
  path <- withr::local_tempfile(fileext = ".png")
  is_drawn <- tryCatch(draw_png(plot, path, height), error = function(error) {
    warn("A picture could not be drawn: {conditionMessage(error)}")
    FALSE
  })
  if (is_drawn) {
    source <- paste0("data:image/png;base64,", base64(file_bytes(path)))
    element("p", start_tag("img", src = source, alt = as_html(alt), width = 90 * figure_width))
  }
}

draw_png <- function(plot, path, height) {
  force(plot)
  before <- grDevices::dev.cur()
  grDevices::png(path, figure_width, height, "in", res = figure_dpi)
  withr::defer({
    grDevices::dev.off()
    if (before > 1) grDevices::dev.set(before)
  })
  withr::with_preserve_seed(print(plot))
  TRUE
}

# Base R has no encoder, and this is too little to import a package for.
base64 <- function(bytes) {
  n_short <- -length(bytes) %% 3
  values <- drop(256^(2:0) %*% matrix(c(as.integer(bytes), integer(n_short)), 3))
  digits <- rep(values, each = 4) %/% 64^(3:0) %% 64
  digits[length(digits) + 1 - seq_len(n_short)] <- 64
  paste(c(LETTERS, letters, 0:9, "+", "/", "=")[digits + 1], collapse = "")
}
