# Prints the benchmark's table; docs/performance.md explains it.
# Usage: Rscript bench/run.R [a regular expression that picks problems]

source("bench/measure.R")

measure <- function(what, name, ...) {
  callr::r(function(what, name, ...) {
    source("bench/measure.R")
    get(paste0("measure_", what))(get("problems")[[name]](), ...)
  }, list(what, name, ...))
}

rival <- if (nzchar(system.file(package = "opdesmixr"))) "opdesmixr" else "plain"
if (rival == "plain") {
  message("opdesmixr is not installed and is skipped; the rival is one pass in plain R.")
}
chosen <- grep(c(commandArgs(trailingOnly = TRUE), "")[[1]], names(problems), value = TRUE)

rows <- lapply(chosen, function(name) {
  message("Measuring ", name)
  p <- problems[[name]]()
  seeds <- if (name %in% names(paper_problems)) 1:10 else 1
  ours <- if (p$default) measure("default", name, seeds = seeds)
  pass <- measure("exchange", name)$pass
  theirs <- if (p$rival > 0) measure(rival, name)
  data.frame(
    problem = name, `default s` = ours$time %||% NA, MB = ours$memory %||% NA,
    value = ours$value %||% NA, `vs best %` = ours$excess %||% NA, `pass ms` = 1000 * pass,
    `rival pass ms` = 1000 * theirs$pass %||% NA, `rival MB` = theirs$memory %||% NA,
    `rival value` = theirs$value %||% NA, `times faster` = (theirs$pass %||% NA) / pass,
    check.names = FALSE
  )
})
table <- do.call(rbind, rows)

shown <- function(x, digits) {
  ifelse(is.na(x), "", trimws(formatC(signif(x, digits), digits, format = "fg", big.mark = ",")))
}
text <- table
text$`vs best %` <- round(text$`vs best %`, 3)
text[-1] <- Map(shown, text[-1], ifelse(endsWith(names(text)[-1], "value"), 7, 3))
cells <- apply(rbind(names(text), "---", as.matrix(text)), 2, format)
writeLines(c("", paste("|", apply(cells, 1, paste, collapse = " | "), "|"), ""))

in_paper <- table$problem %in% names(paper_problems)
if (sum(in_paper) == length(paper_problems)) {
  cat(sprintf("The paper's ten default calls together: %.1f s\n", sum(table$`default s`[in_paper])))
}
if ("six" %in% chosen) {
  times <- vapply(c(1, 2, 1, 2), function(n) measure("default", "six", threads = n)$time, 1)
  speed_up <- sum(times[c(1, 3)]) / sum(times[c(2, 4)])
  cat(sprintf("Two threads against one, on six: %.2f times\n", speed_up))
}
cat("Rival: ", rival, ". Instructions: ", mixchoice:::engine_instructions(), ".\n", sep = "")
