# Reading what a browser sends, and the replies to it.

# No form of the app is longer than this many bytes.
max_form_size <- 20000

# A list with one valid string for each field. Shiny's own reader passes on text that is not valid.
read_form <- function(text) {
  text <- substr(iconv(text, "UTF-8", "ASCII", "?"), 1, max_form_size)
  pairs <- strsplit(text, "&", fixed = TRUE)[[1]]
  values <- chartr("+", " ", sub("^[^=]*=?", "", pairs))
  encoded <- grepl("^([^%]|%(?!00)[0-9a-fA-F]{2})*+$", values, perl = TRUE) & grepl("%", values)
  values[encoded] <- vapply(values[encoded], utils::URLdecode, "")
  as.list(stats::setNames(iconv(values, "UTF-8", "UTF-8", "?"), sub("=.*", "", pairs)))
}

# Typed text with the digits of any script as 0 to 9, and without spaces around it or marks of
# direction. Unicode keeps each script's digits in order, and in runs of ten.
plain_digits <- function(text) {
  points <- utf8ToInt(text)
  if (any(points > 127)) {
    is_digit <- function(points) grepl("\\p{Nd}", intToUtf8(points, TRUE), perl = TRUE)
    for (point in unique(points[points > 127 & is_digit(points)])) {
      points[points == point] <- utf8ToInt("0") + (match(FALSE, is_digit(point - 1:60)) - 1) %% 10
    }
    text <- gsub("\\p{Cf}", "", intToUtf8(points), perl = TRUE)
  }
  trim(text)
}

# A field's whole number from `least` to `most`; NA if it has none.
form_number <- function(form, name, most, least = 1) {
  text <- plain_digits(form[[name]] %||% "")
  number <- if (grepl("^[0-9]{1,9}$", text, perl = TRUE)) as.integer(text) else NA_integer_
  if (isTRUE(number >= least && number <= most)) number else NA_integer_
}

# A field's number within the range of a `scale`, with any decimal mark; NA if it has none. If the
# scale reaches a thousand, 1,000 and 1.000 have two meanings, and neither is guessed.
form_decimal <- function(form, name, scale) {
  text <- gsub("[,\u060c\u066b\u3002\uff0c\uff0e]", ".", plain_digits(form[[name]] %||% ""))
  text <- sub("^[\u2013\u2212\uff0d]", "-", text)
  if (!grepl("^[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)$", text, perl = TRUE)) {
    return(NA_real_)
  }
  number <- as.double(text) + 0
  is_within <- function(x) x >= min(scale) && x <= max(scale)
  is_unsure <- grepl("^[-+]?[1-9][0-9]{0,2}[.][0-9]{3}$", text) && is_within(1000 * number)
  if (is_within(number) && !is_unsure) number else NA_real_
}

hidden_fields <- function(...) {
  values <- c(...)
  if (length(values) > 0) {
    joined(start_tag("input", type = "hidden", name = names(values), value = as_html(values)))
  }
}

# A browser's own field for numbers drops what it does not expect, such as the comma of 7,5.
number_field <- function(name, ..., inputmode = "numeric") {
  start_tag(
    "input", name = name, ..., inputmode = inputmode, autocomplete = "off", dir = "ltr",
    required = TRUE
  )
}

submit_button <- function(label) {
  element("button", label, type = "submit")
}

button_link <- function(label, query) {
  element("a", label, class = "button", href = paste0("?", query))
}

new_reply <- function(content, status = 200L, type = "text/html", headers = NULL) {
  list(content = content, status = status, type = type, headers = headers)
}

redirect_to <- function(query, headers = NULL) {
  new_reply("", 303L, headers = c(list(Location = paste0("?", query)), headers))
}
