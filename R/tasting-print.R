#' Write what a tasting day needs to a folder
#'
#' Open each `.html` file in a browser and print it, on A4 or Letter. Turn off the browser's own
#' headers and footers.
#'
#' | file | for | what it has |
#' | --- | --- | --- |
#' | `weighing.html` | the kitchen | the amounts to weigh for each mixture, and its codes |
#' | `labels.html` | the kitchen | a label to cut out for each cup, and some to spare |
#' | `trays.html` | the servers | the codes on each person's tray, in serving order |
#' | `ballots.html` | the tasters | a ballot for each person and sitting, with codes alone |
#' | `answers.csv` | whoever types the ballots in | a row for each cup, with an empty last column |
#' | `plan.rds` | the analysis | the plan, for [readRDS()] |
#'
#' In the last column of `answers.csv`, put an x or a 1 for the chosen sample, and for a tie mark
#' both. For other kinds of answer, put the rank, `best` or `worst`, or the rating. Then give the
#' file to [read_choices()] as it is, with the plan as `key`.
#'
#' An `answers.csv` that is already there is never overwritten. A folder that holds another plan,
#' or another plan's answers, is refused.
#'
#' @param plan The result of [tasting_plan()].
#' @param folder The folder, which is created if need be.
#' @param ... Must be empty, so that the arguments after it are named.
#' @param question What the tasters are asked, in any language.
#' @param labels A named character vector that replaces the other words that tasters read, for
#'   example to translate them. Its element `language` is the code of the language, such as `"de"`,
#'   for screen readers. Ballots and tablets both use `taster`, `sitting`, `set`, `none`, `tie`,
#'   `best` and `worst`. Tablets also use `rank`, `number`, `start`, `submit`, `not_you`, `pause`,
#'   `resume`, `done` and `again`, and the messages `unknown`, `invalid`, `already` and `unsaved`.
#' @return The paths of the files, invisibly.
#' @family field work
#' @export
#' @examples
#' plan <- tasting_plan(paper_example("sweetener", kappa = 5)$designs$I, 12, serving = 30, seed = 1)
#' folder <- tempfile()
#' write_tasting(plan, folder, question = "Quel verre pr\u00e9f\u00e9rez-vous ?")
#' dir(folder)
write_tasting <- function(plan, folder, ..., question = NULL, labels = NULL) {
  call <- current_env()
  check_dots_empty(...)
  words <- tasting_words(check_plan(plan), question, labels, call)
  make_folder(folder, call)
  style <- tasting_asset("print.css")
  pages <- list(
    weighing.html = html_page("Weighing sheet", weighing_page(plan), style),
    labels.html = html_page("Cup labels", labels_page(plan), style),
    trays.html = html_page("Trays", trays_page(plan), style),
    ballots.html = html_page("Ballots", ballots_page(plan, words), style, words)
  )
  names <- c(names(pages), "answers.csv", "plan.rds")
  paths <- stats::setNames(file.path(folder, names), names)
  check_folder_is_own(plan, paths, call)
  write_whole(serialize(plan, NULL), paths[["plan.rds"]], call)
  for (name in names(pages)) {
    write_whole(charToRaw(pages[[name]]), paths[[name]], call)
  }
  if (file.exists(paths[["answers.csv"]])) {
    inform("{.file {paths[['answers.csv']]}} is already there, and was left as it is.")
  } else {
    write_design(entry_sheet(plan), paths[["answers.csv"]])
  }
  invisible(paths)
}

make_folder <- function(folder, call) {
  is_path <- !missing(folder) && rlang::is_string(folder) && nzchar(folder)
  if (!is_path || utils::file_test("-f", folder)) {
    abort_must(folder, "the path of a folder", "folder", call)
  }
  if (!dir.exists(folder) && !dir.create(folder, showWarnings = FALSE, recursive = TRUE)) {
    abort("The folder {.file {folder}} could not be created.", call)
  }
}

check_folder_is_own <- function(plan, paths, call) {
  marks <- function(path) {
    if (endsWith(path, ".rds")) {
      return(readRDS(path)$fingerprint)
    }
    text <- decode(readBin(path, "raw", file.size(path)), call)
    unique(regmatches(text, gregexpr("plan-[0-9a-f]{8}", text))[[1]])
  }
  for (path in Filter(file.exists, paths[c("plan.rds", "answers.csv")])) {
    found <- tryCatch(marks(path), error = function(error) NULL, warning = function(warning) NULL)
    if (!identical(found, plan$fingerprint)) {
      abort(c(
        "{.file {path}} does not belong to this plan, so nothing was written.",
        i = "Give each plan a folder of its own."
      ), call)
    }
  }
}

page_heading <- function(title, plan) {
  element("h1", paste(title, element("small", plan$fingerprint)))
}

# With many ingredients a row would not fit the page, so each mixture has a table of its own.
weighing_page <- function(plan) {
  table <- amounts_to_weigh(plan)
  columns <- region_columns(plan$region)
  amounts <- lapply(table[columns], as_html)
  totals <- Reduce(`+`, lapply(table[plan$region$ingredients], as.double))
  totals <- format_number(signif(totals, 6), 6)
  codes <- split(
    paste0(element("b", plan$codes$code), "&nbsp;&times;&nbsp;", plan$codes$servings),
    plan$codes$mixture
  )
  cards <- vapply(seq_len(nrow(table)), function(k) {
    cells <- list(
      as_html(columns), vapply(amounts, `[[`, "", k), rep(
        element("span", "", "class=\"box\""), length(columns)
      )
    )
    joined(
      element("h2", paste("Mixture", table$mixture[[k]])),
      element("p", paste0("Cups: ", toString(codes[[k]]), ". In all, ", totals[[k]], ".")),
      html_table(cells, c("Ingredient", "Amount", "Done"))
    )
  }, "")
  joined(
    page_heading("Weighing sheet", plan),
    element("p", paste0(
      "Each cup holds ", format_number(plan$serving), ". The amounts include ", 100 * plan$spare,
      "% to spare. Keep this sheet away from the tasters."
    )),
    element("section", cards, "class=\"recipe\"")
  )
}

labels_page <- function(plan) {
  codes <- plan$codes
  counts <- codes$servings + ceiling(plan$spare * codes$servings - float_noise)
  groups <- paste0(
    element("h2", paste0("Mixture ", codes$mixture, ": ", codes$servings, " cups of ", codes$code)),
    element("div", strrep(element("span", codes$code), counts), "class=\"labels\"")
  )
  joined(page_heading("Cup labels", plan), element("section", groups))
}

# The rows of the sheet for each sitting of each person.
sitting_rows <- function(plan) {
  sitting <- sitting_of(plan$sheet$trial, plan$sets_per_sitting)
  unname(split(seq_along(sitting), plan$sheet$respondent * (max(sitting) + 1) + sitting))
}

# A title for each of the `sittings` from sitting_rows().
sitting_titles <- function(plan, sittings, words) {
  first <- vapply(sittings, `[[`, 1L, 1)
  sitting <- sitting_of(plan$sheet$trial[first], plan$sets_per_sitting)
  paste0(
    words$taster, " ", plan$sheet$respondent[first],
    if (max(sitting) > 1) paste0(" &middot; ", words$sitting, " ", sitting)
  )
}

trays_page <- function(plan) {
  sheet <- plan$sheet
  sittings <- sitting_rows(plan)
  trays <- mapply(function(rows, title) {
    cups <- rows[!is.na(sheet$code[rows])]
    sets <- vapply(split(sheet$code[cups], sheet$trial[cups]), paste, "", collapse = " ")
    items <- element("span", paste(element("small", names(sets)), sets), "class=\"set\"")
    joined(element("h2", title), items)
  }, sittings, sitting_titles(plan, sittings, as.list(default_labels)))
  joined(
    page_heading("Trays", plan), element("p", "Set the cups out from left to right, set by set."),
    element("section", trays, "class=\"tray\"")
  )
}

ballots_page <- function(plan, words) {
  sheet <- plan$sheet
  sittings <- sitting_rows(plan)
  ballots <- mapply(function(rows, title) {
    trials <- split(sheet$code[rows], sheet$trial[rows])
    lines <- vapply(trials, ballot_line, "", plan, words)
    # As the head of a table, the title comes again on each further page.
    head <- joined(page_heading(title, plan), element("p", words$question, "class=\"question\""))
    html_table(list(paste0(element("h2", paste(words$set, names(trials))), lines)), head)
  }, sittings, sitting_titles(plan, sittings, words))
  joined(element("section", ballots, "class=\"ballot\""))
}

ballot_line <- function(codes, plan, words) {
  box <- element("span", "", "class=\"box\"")
  wide_box <- element("span", "", "class=\"box wide\"")
  option <- function(...) paste(element("span", paste(...), "class=\"option\""), collapse = " ")
  labels <- ifelse(is.na(codes), words$none, element("b", codes))
  switch(plan$answer,
    choice = option(box, c(labels, if (plan$ties) words$tie)),
    rank = option(labels, wide_box),
    best_worst = joined(element("div", paste(
      element("span", c(words$best, words$worst), "class=\"end\""), option(box, labels)
    ))),
    rating = if (length(plan$scale) > most_scale_points) {
      option(labels, wide_box, toString(scale_labels(plan$scale[c(1, length(plan$scale))])))
    } else {
      points <- element("span", paste0(box, "<br>", scale_labels(plan$scale)))
      element("div", joined(element("span", labels), points), "class=\"scale\"")
    }
  )
}
