# Sheets as Chromium prints them, read back by poppler.

skip_without_pdf <- function() {
  skip_without_browser()
  skip_if(!nzchar(Sys.which("pdftotext")), "pdftotext is not installed")
}

# For each page, a table of its words with their edges in millimetres, and the `paper`'s size.
printed_pages <- function(browser, path, paper = c(210, 297)) {
  browser$go(paste0("file://", normalizePath(path)))
  page <- list(width = paper[[1]] / 10, height = paper[[2]] / 10)
  pdf <- withr::local_tempfile(fileext = ".pdf")
  writeBin(
    jsonlite::base64_dec(browser$send("/print", list(page = page, shrinkToFit = FALSE))), pdf
  )
  lines <- system2("pdftotext", c("-bbox -enc UTF-8", shQuote(pdf), "-"), stdout = TRUE)
  lines <- grep("<(page|word) ", `Encoding<-`(lines, "UTF-8"), value = TRUE)
  millimetres <- function(lines, name) {
    as.double(sub(sprintf(".* %s=\"([^\"]*)\".*", name), "\\1", lines)) * 25.4 / 72
  }
  unname(lapply(split(lines, cumsum(grepl("<page ", lines))), function(own) {
    edges <- lapply(
      c(left = "xMin", right = "xMax", top = "yMin", bottom = "yMax"), millimetres, lines = own[-1]
    )
    structure(
      data.frame(word = gsub(" *<[^>]*>", "", own[-1]), edges),
      paper = c(millimetres(own[[1]], "width"), millimetres(own[[1]], "height"))
    )
  }))
}

page_texts <- function(pages) {
  vapply(pages, function(page) gsub("\u00a0", " ", paste(page$word, collapse = " ")), "")
}

expect_numbered <- function(pages, plan) {
  marks <- sprintf("%s, Page %d/%d", plan$fingerprint, seq_along(pages), length(pages))
  expect_true(all(mapply(grepl, marks, page_texts(pages), fixed = TRUE)))
}

# The codes on a page, line by line.
page_codes <- function(page, plan) {
  page <- page[page$word %in% plan$codes$code, ]
  page[order(round(page$top), page$left), ]
}
