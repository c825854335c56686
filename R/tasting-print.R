#' Write what a tasting day needs to a folder
#'
#' Open each `.html` file in a browser and print it, on A4 or Letter. Turn off the browser's own
#' headers and footers, since every page has its number and the plan's fingerprint.
#'
#' | file | for | what it has |
#' | --- | --- | --- |
#' | `weighing.html` | the kitchen | each mixture's amounts to weigh, process settings and codes |
#' | `labels.html` | the kitchen | a label for each cup, and some to spare |
#' | `trays.html` | the servers | the codes on each tray in serving order, sitting by sitting |
#' | `ballots.html` | the tasters | a ballot for each person and sitting, to be cut apart |
#' | `answers.csv` | whoever types the ballots in | a row for each cup, with empty last columns |
#' | `plan.rds` | the analysis | the plan, for [readRDS()] |
#'
#' In the column `chosen` of `answers.csv`, put an x or a 1 for the chosen sample, both for a tie,
#' or else the rank, or `best` or `worst`. Ratings go in `rating`, and each further question has its
#' own column. Then give the file to [read_choices()], with the plan as `key`. An existing
#' `answers.csv` is never overwritten, and a folder with another plan or its answers is refused.
#'
#' @section Sticky labels:
#' `label_stock` can name one of these sheets from Avery, or their like from other makers.
#'
#' | name | paper | labels | each in mm |
#' | --- | --- | --- | --- |
#' | `"L7651"` | A4 | 65 | 38.1 by 21.2 |
#' | `"L7160"` | A4 | 21 | 63.5 by 38.1 |
#' | `"5167"` | Letter | 80 | 44.5 by 12.7 |
#' | `"5160"` | Letter | 30 | 66.7 by 25.4 |
#'
#' For any other sheet, give a list of measurements in millimetres. It needs the numbers of
#' `columns` and `rows`, and a label's `width` and `height`. It may have a `column_gap` and a
#' `row_gap`, and the margins `left` and `top`, without which the labels are centred. Its `paper` is
#' `"A4"` by default, or `"Letter"`, or a width and a height.
#'
#' Print the labels at 100% and with no margins, and hold a trial on plain paper against a sheet.
#' They come in the order of the weighing sheet. If the top margin is under 8 mm, each sheet's first
#' label has its number and the plan.
#'
#' @param plan A [tasting_plan()], or a [mixture_study()], which has its own place for the files.
#' @param folder The folder, which is created if need be.
#' @param ... Must be empty.
#' @param question What the tasters are asked, in any language. Elements that are named after the
#'   plan's further `questions` word those, as in `c("Which do you prefer?", sweetness = "How sweet
#'   is it?")`.
#' @param labels A named character vector that replaces, or translates, the other words that tasters
#'   read.
#'   * `language` is the code of the language, such as `"de"`. Screen readers use it, and with a
#'     language such as `"ar"` or `"he"` the pages run from the right.
#'   * Ballots and tablets both use `taster`, `sitting`, `set`, `none`, `tie`, `best` and `worst`.
#'     Ballots also use `page`.
#'   * `lowest` and `highest` label the ends of every scale `1:9`. They are "Dislike extremely"
#'     and "Like extremely" if its question says "you like" or "liking", and else "Lowest" and
#'     "Highest".
#'   * Tablets also use `rank`, `number`, `start`, `submit`, `not_you`, `pause`, `resume`, `done`
#'     and `again`, and the messages `unknown`, `invalid`, `off_scale`, `already`, `redo`,
#'     `withdrawn` and `unsaved`.
#' @param label_stock The sheets of sticky labels to print on, instead of plain paper.
#' @return The paths of the files, invisibly.
#' @concept field work
#' @export
#' @examples
#' plan <- tasting_plan(paper_example("sweetener", kappa = 5)$designs$I, 12, serving = 30, seed = 1)
#' basename(write_tasting(plan, tempfile(), question = "Which is sweeter?", label_stock = "L7651"))
write_tasting <- function(plan, folder, ..., question = NULL, labels = NULL, label_stock = NULL) {
  call <- current_env()
  if (is_object(plan, "study")) {
    return(with_study(plan, "write_tasting", call))
  }
  check_dots_empty(...)
  words <- tasting_words(check_plan(plan), question, labels, call)
  stock <- check_label_stock(label_stock, call)
  make_folder(folder, call)
  pages <- list(
    weighing.html = weighing_page(plan), labels.html = labels_page(plan, stock),
    trays.html = trays_page(plan, words), ballots.html = ballots_page(plan, words)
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
  marks <- c(plan$fingerprint, scaleless_fingerprint(plan))
  is_own <- function(path) {
    if (endsWith(path, ".rds")) {
      stored <- readRDS(path)
      return(isTRUE(stored$fingerprint %in% marks) && identical(stored$scale, plan$scale))
    }
    text <- decode(file_bytes(path), call)
    isTRUE(unique(regmatches(text, gregexpr("plan-[0-9a-f]{8}", text))[[1]]) %in% marks)
  }
  for (path in Filter(file.exists, paths[c("plan.rds", "answers.csv")])) {
    if (!tryCatch(is_own(path), error = function(error) FALSE, warning = function(warning) FALSE)) {
      abort(c(
        "{.file {path}} does not belong to this plan, so nothing was written.",
        i = "Give each plan a folder of its own."
      ), call)
    }
  }
}
