# Lists the R packages that are missing or too old for a purpose, or installs them from CRAN.
# Usage: Rscript dev/packages.R use|test|bench|document [install]

arguments <- commandArgs(trailingOnly = TRUE)
field <- function(name) trimws(strsplit(read.dcf("DESCRIPTION", name)[[1]], ",")[[1]])

# ggtern is optional, and its version has to match ggplot2's, so it is left to the user.
wanted <- c(field("Imports"), switch(arguments[[1]],
  test = c(setdiff(field("Suggests"), "ggtern"), "lintr"),
  bench = c("callr", "shiny"),
  document = c("pkgbuild", "roxygen2")
))
packages <- sub("[ (].*", "", wanted)
versions <- ifelse(packages == wanted, "0.0", sub(".*>= *([0-9.-]+).*", "\\1", wanted))

lacking <- function() {
  present <- function(package, version) {
    nzchar(system.file(package = package)) && utils::packageVersion(package) >= version
  }
  packages[!mapply(present, packages, versions)]
}

can_write <- function(folder) {
  probe <- tempfile("probe", folder)
  on.exit(unlink(probe, recursive = TRUE))
  dir.create(probe, showWarnings = FALSE)
}

if (!can_write(.libPaths()[[1]])) {
  personal <- strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][[1]]
  dir.create(personal, recursive = TRUE, showWarnings = FALSE)
  .libPaths(c(personal, .libPaths()))
}

if (length(arguments) == 1) {
  cat(lacking())
} else if (length(lacking()) > 0) {
  message("Installing from CRAN: ", toString(lacking()))
  if ("@CRAN@" %in% getOption("repos")) {
    utils::chooseCRANmirror(ind = 1, local.only = TRUE)
  }
  utils::install.packages(lacking())
  if (length(lacking()) > 0) {
    stop("These packages could not be installed: ", toString(lacking()), call. = FALSE)
  }
}
