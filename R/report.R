#' Write a report for a manager
#'
#' Writes one self-contained HTML file that prints on A4 or Letter. The first page gives, in plain
#' words, the recipe, how it compares with today's product, how sure that is, and whether to go on.
#'
#' The later pages have the details, the checks and every warning of the analysis.
#'
#' @section Whether to go on:
#' For a study, the report forecasts one more round like the last. It advises that round if it is
#' expected to gain 0.04 in utility, which is one more person in a hundred choosing the recipe. For
#' ratings and measurements the threshold is 2% of their standard deviation. With `minimise`, the
#' round must add a tenth of the saving that is possible. For a fit or an optimum, a round is taken
#' to gain a third of what is left.
#'
#' @param x A [mixture_study()], a fit, or the result of [best_mixture()].
#' @param file The path of the report, which replaces any file of that name. It ends in `.html`, or
#'   for Word in `.docx`. Word needs the rmarkdown package and pandoc.
#' @param ... For a study or a fit, arguments of [best_mixture()].
#' @param title The report's title. The default for a study is the name of its folder.
#' @param unit The unit of the amounts, such as `"g"`. The default is the study's.
#' @return `file`, invisibly.
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 100, seed = 1)
#' report <- write_report(fit_choices(simulated, cocktail$model), tempfile(fileext = ".html"))
#' if (interactive()) browseURL(report)
write_report <- function(x, file, ..., title = NULL, unit = NULL) {
  call <- current_env()
  if (!any(vapply(c("study", "fit", "optimum"), is_object, NA, x = if (!missing(x)) x))) {
    abort_must(x, "a study, a fit or the result of best_mixture()", "x", call)
  }
  is_word <- check_report_file(file, call)
  if (!is.null(title) && (length(title) != 1 || !is_wording(title))) {
    abort_must(title, "one line of text", "title", call)
  }
  unit <- check_unit(unit, call)
  withr::local_options(OutDec = ".", scipen = 3)
  notes <- character()
  written <- withCallingHandlers(
    with_warnings(muffled = TRUE, {
      facts <- report_facts(x, list(...), call)
      facts[c("title", "unit")] <- list(title %||% facts[["title"]], unit %||% facts[["unit"]])
      list(facts = facts, sections = report_sections(facts), picture = recipe_figure(facts))
    }),
    mixchoice_message = function(message) {
      notes <<- union(notes, condition_text(message))
      invokeRestart("muffleMessage")
    }
  )
  facts <- written$value$facts
  warnings <- c(written$warnings, facts$planning_warnings)
  body <- joined(
    front_page(facts, written$value$picture, length(warnings)), written$value$sections,
    warnings_section(warnings, notes), methods_section(facts)
  )
  write_whole(if (is_word) word_bytes(body, call) else page_bytes(body, facts$title), file, call)
  if (length(warnings) > 0) {
    inform("The analysis gave {length(warnings)} warning{?s}, which {?is/are} in the report.")
  }
  invisible(file)
}

# Whether the file is for Word.
check_report_file <- function(file, call) {
  ending <- tolower(sub(".*[.]", "", check_path(file, call)))
  if (!ending %in% c("html", "htm", "docx")) {
    abort(c(
      "{.arg file} must end in {.file .html}, or for Word in {.file .docx}.",
      i = if (ending == "pdf") "For a PDF, open the HTML file in a browser and print it."
    ), call)
  }
  if (!dir.exists(dirname(file))) {
    abort(
      "The folder of {.arg file}, {.file {dirname(file)}}, does not exist. Create it first.", call
    )
  }
  if (ending == "docx" && !has_pandoc()) {
    abort(c(
      "A report for Word needs the rmarkdown package and pandoc.",
      i = "Install those, or end {.arg file} in {.file .html}, which needs neither."
    ), call)
  }
  ending == "docx"
}

has_pandoc <- function() {
  requireNamespace("rmarkdown", quietly = TRUE) && rmarkdown::pandoc_available("2.0")
}

report_asset <- function(name) {
  system.file("report", name, package = "mixchoice", mustWork = TRUE)
}

page_bytes <- function(body, title) {
  charToRaw(
    enc2utf8(html_page(as_html(title), body, joined(readLines(report_asset("report.css")))))
  )
}

word_bytes <- function(body, call) {
  folder <- withr::local_tempdir()
  paths <- file.path(folder, c("report.html", "report.docx"))
  write_whole(charToRaw(enc2utf8(body)), paths[[1]], call)
  tryCatch(
    rmarkdown::pandoc_convert(
      paths[[1]], "docx", "html", paths[[2]], options = c("--lua-filter", report_asset("word.lua"))
    ),
    error = function(error) abort("pandoc could not write the report.", call, parent = error)
  )
  file_bytes(paths[[2]])
}
