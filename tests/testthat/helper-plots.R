# What plots put on the page, and whether their engine can draw here.

skip_unless_drawn_by <- function(engine) {
  if (engine == "ggtern" && nzchar(ggtern_problem())) {
    skip(paste("ggtern cannot draw:", ggtern_problem()))
  }
}

# The lines of a PDF of `plot`. Without compression, each is one instruction to draw.
page_of <- function(plot, width = 7, height = 6, printed = FALSE) {
  file <- withr::local_tempfile(fileext = ".pdf")
  device <- function(filename, ...) {
    grDevices::pdf(filename, width, height, compress = FALSE, useKerning = FALSE)
  }
  if (printed) {
    device(file)
    tryCatch(print(plot), finally = grDevices::dev.off())
  } else {
    ggplot2::ggsave(file, plot, device, width = width, height = height, limitsize = FALSE)
  }
  lines <- iconv(readLines(file, warn = FALSE, skipNul = TRUE), "latin1", "UTF-8")
  trimws(lines[seq(match("stream", lines), match("endstream", lines))])
}

# One string for each thing on a page: a text, a shape with its fill, or a line with its colour.
marks_on <- function(page) {
  latest <- function(pattern) {
    c("", grep(pattern, page, value = TRUE))[cumsum(grepl(pattern, page)) + 1]
  }
  c(
    sub(".* Tm ", "", page[endsWith(page, " Tj")]),
    latest(" scn$")[grepl("(^| )[fB][*]?$", page)],
    latest(" SCN$")[grepl("(^| )S$", page)]
  )
}

# Where a text starts, in points from the left and from the bottom.
place_of <- function(text, page) {
  line <- page[endsWith(page, paste0("Tm (", text, ") Tj"))]
  as.numeric(utils::tail(strsplit(sub(" Tm .*", "", line), " ")[[1]], 2))
}

# `page` must hold every mark of the pages in `parts`, as many times as they do together.
expect_holds <- function(page, parts) {
  wanted <- table(unlist(lapply(parts, marks_on)))
  found <- table(factor(marks_on(page), names(wanted)))
  expect_gt(length(wanted), 5)
  expect_equal(names(wanted)[found < wanted], character())
  # A panel that was given no room would have all its marks in one spot.
  n_corners <- function(page) length(unique(grep("[0-9] [lmc]$", page, value = TRUE)))
  expect_gt(n_corners(page), 0.9 * sum(vapply(parts, n_corners, 1)))
}
