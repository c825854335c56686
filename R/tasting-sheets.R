# The printed sheets: for the kitchen, the servers and the tasters. print.js cuts each into pages,
# and says which markup it can split.

# The `head` stands on every page, with the plan and the page's number.
paged_sheet <- function(plan, title, blocks, head = NULL, words = NULL) {
  number <- element(
    "small", plan$fingerprint, class = "number", `data-word` = words$page %||% "Page"
  )
  top <- joined(element("h1", if (is.null(words)) title), number)
  body <- joined(
    element("header", joined(element("div", top), element("p", head))),
    element("main", joined(blocks))
  )
  script <- element("script", tasting_asset("print.js"), id = "pages")
  html_page(title, body, tasting_asset("print.css"), words, script)
}

# A block that may be split between its `parts`, with its `head` above each piece.
in_parts <- function(head, parts, class) {
  element("section", joined(head, element("div", joined(parts), class = "parts")), class = class)
}

tick_box <- "<span class=\"box\"></span>"
number_box <- "<span class=\"box wide\"></span>"

# With many ingredients a row would not fit the page, so each mixture has a table of its own.
weighing_page <- function(plan) {
  table <- amounts_to_weigh(plan)
  ingredients <- plan$region$ingredients
  settings <- names(plan$region$process)
  cells <- as.matrix(table[c(ingredients, settings)])
  cells[] <- as_html(cells)
  unit <- paste(sprintf("&nbsp;%s", as_html(weighing_unit(plan))), collapse = "")
  totals <- Reduce(`+`, lapply(table[ingredients], as.double))
  totals <- vapply(signif(totals, 6), format, "", digits = 6, scientific = FALSE)
  codes <- split(
    paste0(element("b", plan$codes$code), "&nbsp;&times;&nbsp;", plan$codes$servings),
    plan$codes$mixture
  )
  # Half a page has room for about this many letters beside the amounts.
  texts <- c(ingredients, settings, unlist(table[settings]))
  is_wide <- max(nchar(texts, "width", allowNA = TRUE), na.rm = TRUE) + nchar(unit) > 26
  cards <- vapply(seq_len(nrow(table)), function(k) {
    weighed <- list(as_html(ingredients), paste0(cells[k, ingredients], unit), tick_box)
    tables <- c(
      html_table(weighed, c("Ingredient", "Amount", "Done"), class = "weigh"),
      if (length(settings) > 0) {
        html_table(
          list(as_html(settings), cells[k, settings]), c("Process", "Setting"), class = "settings"
        )
      }
    )
    cups <- paste0("Cups: ", toString(codes[[k]]), ". In all, ", totals[[k]], unit, ".")
    head <- joined(element("h2", paste("Mixture", table$mixture[[k]])), element("p", cups))
    in_parts(head, tables, if (is_wide) "recipe wide" else "recipe")
  }, "")
  note <- if (lacks_serving(plan)) {
    no_serving_note
  } else {
    paste0("Each cup holds ", format_serving(plan), ".")
  }
  paged_sheet(plan, "Weighing sheet", cards, paste0(
    as_html(note), " The amounts include ", 100 * plan$spare,
    "% to spare. Keep this sheet away from the tasters."
  ))
}

# The `rows` of the sheet for each sitting of each person, with that `taster` and `sitting`.
plan_sittings <- function(plan) {
  sitting <- sitting_of(plan$sheet$trial, plan$sets_per_sitting)
  rows <- unname(split(seq_along(sitting), plan$sheet$respondent * (max(sitting) + 1) + sitting))
  first <- vapply(rows, `[[`, 1L, 1)
  list(rows = rows, taster = plan$sheet$respondent[first], sitting = sitting[first])
}

# All trays of one sitting are set out together, and in the direction in which tasters read.
trays_page <- function(plan, words) {
  sheet <- plan$sheet
  sittings <- plan_sittings(plan)
  trays <- mapply(function(rows, title) {
    cups <- rows[!is.na(sheet$code[rows])]
    sets <- vapply(split(sheet$code[cups], sheet$trial[cups]), paste, "", collapse = " ")
    items <- element("span", paste(element("small", names(sets)), sets), class = "set")
    in_parts(element("b", title), items, "tray")
  }, sittings$rows, taster_titles(as.list(default_labels), sittings$taster))
  if (max(sittings$sitting) > 1) {
    heads <- element("h2", paste("Sitting", seq_len(max(sittings$sitting))))
    trays <- mapply(in_parts, heads, split(trays, sittings$sitting), "apart")
  }
  way <- if (runs_leftwards(words$language)) "right to left" else "left to right"
  paged_sheet(plan, "Trays", trays, paste0("Set the cups out from ", way, ", set by set."))
}

# Short ballots share a page, and are cut apart.
ballots_page <- function(plan, words) {
  sheet <- plan$sheet
  sittings <- plan_sittings(plan)
  titles <- taster_titles(words, sittings$taster, if (max(sittings$sitting) > 1) sittings$sitting)
  further <- further_lines(plan, words)
  ballots <- mapply(function(rows, title) {
    trials <- split(sheet$code[rows], sheet$trial[rows])
    parts <- mapply(function(codes, name) {
      main <- ballot_line(codes, name, plan, words)
      in_parts(NULL, c(main, further[as.character(stats::na.omit(codes))]), "trial")
    }, trials, paste(words$set, names(trials)))
    head <- joined(
      element("h2", joined(element("span", title), element("small", plan$fingerprint))),
      element("p", words$question, class = "question", dir = "auto")
    )
    in_parts(head, parts, "ballot")
  }, sittings$rows, titles)
  paged_sheet(plan, "Ballots", ballots, words = words)
}

# For each code, the lines of the further questions; NULL if there are none.
further_lines <- function(plan, words) {
  if (!is.null(plan$questions)) {
    points <- vapply(words$scales, ballot_scale, "")
    # A question in a sentence stands above its scale.
    class <- ifelse(nchar(words$prompts) > 24, "line worded", "line")
    vapply(stats::setNames(nm = plan$codes$code), function(code) {
      names <- paste(element("b", code), element("bdi", words$prompts))
      in_parts(NULL, answer_line(names, points, class), "sample")
    }, "")
  }
}

answer_line <- function(name, content, class = "line") {
  element("div", paste0(element("div", name), element("div", content)), class = class)
}

ballot_line <- function(codes, name, plan, words) {
  option <- function(...) joined(element("span", paste(...), class = "option"))
  labels <- ifelse(is.na(codes), words$none, element("b", codes))
  switch(plan$answer,
    choice = answer_line(name, option(tick_box, c(labels, if (plan$ties) words$tie))),
    rank = answer_line(name, option(labels, number_box)),
    best_worst = answer_line(name, joined(
      answer_line(c(words$best, words$worst), option(tick_box, labels), "end")
    )),
    rating = answer_line(paste(labels, element("small", name)), ballot_scale(words$scale))
  )
}

ballot_scale <- function(scale) {
  if (is_long_scale(scale)) {
    return(paste(number_box, scale_range(scale)))
  }
  element("div", joined(element("span", scale_labels(scale, "box"))), class = "scale")
}
