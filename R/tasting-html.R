# How text gets into a page.

# Escapes text for use in an HTML element or attribute.
as_html <- function(text) {
  text <- enc2utf8(as.character(text))
  entities <- c(`&` = "&amp;", `<` = "&lt;", `>` = "&gt;", `"` = "&quot;", `'` = "&#39;")
  for (mark in names(entities)) {
    text <- gsub(mark, entities[[mark]], text, fixed = TRUE)
  }
  text
}

# One element for each of `content`. That and the values of the attributes in `...` must be HTML
# already.
element <- function(.name, content, ...) {
  paste0(start_tag(.name, ...), content, "</", .name, ">", recycle0 = TRUE)
}

# An attribute is left out where its value is NULL or FALSE, and stands alone where that is TRUE.
start_tag <- function(.name, ...) {
  values <- Filter(Negate(is.null), list(...))
  attributes <- Map(function(name, value) {
    name <- paste0(" ", name)
    if (is.logical(value)) ifelse(value, name, "") else paste0(name, "=\"", value, "\"")
  }, names(values), values)
  do.call(paste0, c(list("<", .name), unname(attributes), ">"))
}

joined <- function(...) {
  paste(c(...), collapse = "\n")
}

# `cells` is a list of columns of HTML.
html_table <- function(cells, headings = as_html(names(cells)), ...) {
  rows <- do.call(paste0, lapply(unname(cells), function(column) element("td", column)))
  head <- element("thead", element("tr", joined(element("th", headings, scope = "col"))))
  element("table", joined(head, element("tbody", joined(element("tr", rows)))), ...)
}

# Tasters' pages have their `words`, and the others are in English.
html_page <- function(title, body, style, words = NULL, head = NULL) {
  language <- words$language %||% "en"
  joined(
    "<!DOCTYPE html>",
    start_tag("html", lang = language, dir = if (runs_leftwards(language)) "rtl" else "ltr"),
    "<head><meta charset=\"utf-8\">",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">",
    element("title", title), element("style", style), head, "</head>",
    element("body", body), "</html>", ""
  )
}

# Whether a language is written from right to left. Its code may name a script, as in "az-Arab" or
# "ku-Latn", and that then decides.
runs_leftwards <- function(language) {
  parts <- strsplit(sub("[^-_a-z].*", "", tolower(trim(language))), "[-_]")[[1]]
  if (isTRUE(nchar(parts[2]) == 4)) {
    return(parts[[2]] %in% c("arab", "aran", "hebr", "thaa", "syrc", "nkoo", "adlm", "rohg"))
  }
  parts[1] %in% c(
    "ar", "arz", "ary", "apc", "ckb", "dv", "fa", "he", "iw", "ks", "nqo", "prs", "ps", "sd", "syr",
    "ug", "ur", "yi"
  )
}

# A file of inst/tasting/.
tasting_asset <- function(name) {
  joined(readLines(system.file("tasting", name, package = "mixchoice", mustWork = TRUE)))
}
