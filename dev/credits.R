# Prints the version, authors and licence of every crate in the folder named on the command line.

# The strings of a field in the [package] table of a manifest that cargo has normalised.
field <- function(manifest, name) {
  pattern <- paste0("\n", name, " = (\\[[^]]*\\]|\"[^\n]*\")")
  entry <- regmatches(manifest, regexpr(pattern, manifest))
  gsub("\"", "", unlist(regmatches(entry, gregexpr("\"[^\"]*\"", entry))))
}

cat("This package is built with the following Rust crates, whose sources it holds.\n")
for (crate in list.dirs(commandArgs(trailingOnly = TRUE)[[1]], recursive = FALSE)) {
  manifest <- paste(readLines(file.path(crate, "Cargo.toml"), encoding = "UTF-8"), collapse = "\n")
  name <- field(manifest, "name")
  authors <- sub(" *<.*", "", field(manifest, "authors"))
  licence <- field(manifest, "license")
  notices <- list.files(crate, "^COPYING[.]")
  stopifnot(length(licence) == 1)
  cat(
    "\n", name, " ", field(manifest, "version"),
    "\n  Authors: ", if (length(authors) > 0) toString(authors) else paste("the", name, "authors"),
    "\n  Licence: ", licence, "\n",
    if (length(notices) > 0) paste0("  Notices for code from others: ", toString(notices), "\n"),
    sep = ""
  )
}
