# The labels for the cups: to cut out, or on sheets of sticky labels.

paper_sizes <- list(A4 = c(210, 297), Letter = c(215.9, 279.4))

# Avery's sheets, in millimetres. On each, the labels are in the middle of the paper.
label_stocks <- list(
  L7651 = list(
    paper = "A4", columns = 5, rows = 13, width = 38.1, height = 21.2, column_gap = 2.54
  ),
  L7160 = list(paper = "A4", columns = 3, rows = 7, width = 63.5, height = 38.1, column_gap = 2.54),
  `5167` = list(
    paper = "Letter", columns = 4, rows = 20, width = 44.45, height = 12.7, column_gap = 7.62
  ),
  `5160` = list(
    paper = "Letter", columns = 3, rows = 10, width = 66.675, height = 25.4, column_gap = 3.175
  )
)

# The sheet's `paper`, the `count` of its labels, their `size`, their `pitch` and the `corner` of
# the first, each across and then down. NULL stands for labels that are cut out.
check_label_stock <- function(stock, call) {
  if (is.null(stock)) {
    return(NULL)
  }
  is_name <- is.atomic(stock) && length(stock) == 1 && !rlang::is_named(stock)
  given <- if (is_name) {
    named_entry(label_stocks, sub("^avery *", "", trim(stock), ignore.case = TRUE))
  } else if (is.vector(stock) && rlang::is_named(stock)) {
    as.list(stock)
  }
  if (is.null(given)) {
    what <- paste0(
      "one of ", enumerate(encodeString(names(label_stocks), quote = "\"")), ", or measurements ",
      "such as `list(columns = 5, rows = 13, width = 38, height = 21)`"
    )
    abort_must(stock, what, "label_stock", call)
  }
  measured_stock(given, call)
}

named_entry <- function(entries, name) {
  entries[match(tolower(name), tolower(names(entries)))][[1]]
}

measured_stock <- function(given, call) {
  known <- c("paper", "columns", "rows", "width", "height", "column_gap", "row_gap", "left", "top")
  names <- check_names(names(given), "label_stock", call)
  check_known(names, known, "label_stock", "the measurements of a sheet", call)
  pair <- function(names, check, defaults = list(NULL, NULL), ...) {
    unlist(Map(function(name, default) {
      check(given[[name]] %||% default, ..., arg = paste0("label_stock$", name), call = call)
    }, names, defaults), use.names = FALSE)
  }
  paper <- check_paper(given[["paper"]] %||% "A4", call)
  count <- pair(c("columns", "rows"), check_count)
  size <- pair(c("width", "height"), check_positive)
  if (any(size < c(10, 5))) {
    abort(
      "The labels of {.arg label_stock} must be at least 10 by 5. Give their size in millimetres.",
      call
    )
  }
  pitch <- size + pair(c("column_gap", "row_gap"), check_positive, list(0, 0), zero = TRUE)
  extent <- size + (count - 1) * pitch
  corner <- pair(c("left", "top"), check_positive, pmax(0, paper - extent) / 2, zero = TRUE)
  # Makers round the sizes of labels that fill their sheet.
  if (any(corner + extent > paper + 1)) {
    abort(c(
      "The labels of {.arg label_stock} need {paste(signif(corner + extent, 4), collapse = ' by ')}
       mm, but the paper has {paste(paper, collapse = ' by ')}.",
      i = "Check the measurements, or give {.code paper}."
    ), call)
  }
  list(paper = paper, count = count, size = size, pitch = pitch, corner = corner)
}

check_paper <- function(paper, call) {
  size <- if (rlang::is_string(paper)) named_entry(paper_sizes, paper) else paper
  if (!is.numeric(size) || length(size) != 2 || !isTRUE(all(size >= 10 & size <= 2000))) {
    what <- "\"A4\", \"Letter\", or a width and a height in millimetres"
    abort_must(paper, what, "label_stock$paper", call)
  }
  as.double(size)
}

labels_page <- function(plan, stock) {
  codes <- plan$codes
  counts <- codes$servings + ceiling(plan$spare * codes$servings - float_noise)
  if (!is.null(stock)) {
    return(sticky_labels(plan, rep(codes$code, counts), stock))
  }
  heads <- paste0("Mixture ", codes$mixture, ": ", codes$servings, " cups of ", codes$code)
  groups <- Map(function(head, code, n) {
    rows <- strrep(element("span", code), tabulate((seq_len(n) - 1) %/% 8 + 1))
    in_parts(element("h2", head), element("div", rows), "labels")
  }, heads, codes$code, counts)
  paged_sheet(plan, "Cup labels", unlist(groups))
}

# The plan and the page's number stand in the top margin. If printers cannot reach that, they take
# each sheet's first label, unless it is the only one.
sticky_labels <- function(plan, codes, stock) {
  has_margin <- stock$corner[[2]] >= 8
  n_taken <- !has_margin && prod(stock$count) > 1
  n_free <- prod(stock$count) - n_taken
  place <- (seq_along(codes) - 1) %% n_free + n_taken
  sheet <- (seq_along(codes) - 1) %/% n_free + 1
  across <- stock$corner[[1]] + place %% stock$count[[1]] * stock$pitch[[1]]
  down <- stock$corner[[2]] + place %/% stock$count[[1]] * stock$pitch[[2]]
  labels <- element("b", codes, style = sprintf("left: %.2fmm; top: %.2fmm", across, down))
  notes <- element(
    "small", paste0(plan$fingerprint, ", Page&nbsp;", unique(sheet), "/", max(sheet))
  )
  sheets <- element("div", paste(notes, vapply(split(labels, sheet), joined, "")), class = "sheet")
  advice <- element("p", sprintf(
    "Print this on paper of %s by %s mm, with no margins and at 100%%. Try plain paper first.",
    stock$paper[[1]], stock$paper[[2]]
  ))
  style <- label_style(stock, max(nchar(codes)), has_margin, n_taken)
  html_page("Cup labels", joined(advice, sheets), style)
}

label_style <- function(stock, n_digits, has_margin, has_own_label) {
  mm <- function(x) sprintf("%.2fmm", x)
  size <- stock$size
  note <- if (has_margin) {
    c(0, stock$corner[[2]] - 3.5, stock$paper[[1]], 3)
  } else {
    c(stock$corner, size[[1]], size[[2]] / if (has_own_label) 1 else 4)
  }
  values <- c(
    `paper-width` = stock$paper[[1]], `paper-height` = stock$paper[[2]], width = size[[1]],
    height = size[[2]], digits = min(0.5 * size[[2]], size[[1]] / n_digits, 12),
    stats::setNames(note, paste0("note-", c("left", "top", "width", "height"))),
    `note-letters` = min(2.5, note[[3]] / 9, note[[4]] / if (has_margin) 1 else 2.5)
  )
  joined(
    sprintf("@page { size: %s; margin: 0; }", paste(mm(stock$paper), collapse = " ")),
    paste0(":root { ", paste0("--", names(values), ": ", mm(values), ";", collapse = " "), " }"),
    tasting_asset("labels.css")
  )
}
