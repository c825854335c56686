# The sources depend one way. These tests read them, from a checkout or under R CMD check.

roots <- test_path("..", "..", c(".", file.path("00_pkg_src", "mixchoice")))
root <- roots[file.exists(file.path(roots, "R", "engine.R"))][1]
skip_if(is.na(root), "the sources are not at hand")
skip_if_not_installed("codetools")

stages <- c(
  "extendr", "utils", "engine", "table", "region", "response", "model", "prior", "criterion",
  "design", "search", "judge", "fit", "decide", "round", "field", "plot", "file", "tasting",
  "study", "rehearsal", "report", "opdesmixr"
)
stage_of <- function(file) match(sub("[-.].*", "", file), stages)

matches <- function(pattern, text) {
  as.character(unlist(regmatches(text, gregexpr(pattern, text, perl = TRUE))))
}

# `uses` names, for each file, the files that it uses. Returns those on a circle, or between two.
circling <- function(uses) {
  uses <- Map(setdiff, uses, names(uses))
  repeat {
    inner <- names(uses) %in% unlist(uses) & vapply(uses, function(x) any(x %in% names(uses)), NA)
    if (all(inner)) {
      return(as.character(names(uses)))
    }
    uses <- uses[inner]
  }
}

r_files <- setNames(nm = dir(file.path(root, "R")))
r_code <- lapply(r_files, function(file) as.list(parse(file.path(root, "R", file))))
r_text <- lapply(r_code, function(code) unlist(lapply(code, deparse, width.cutoff = 500)))

# Functions that are called inside the braces of a message count too.
r_uses <- function() {
  defined <- lapply(r_code, function(code) {
    vapply(Filter(is.call, code), function(line) as.character(line[[2]]), "")
  })
  home <- setNames(rep(r_files, lengths(defined)), unlist(defined))
  expect_false(anyDuplicated(names(home)) > 0)
  Map(function(code, text) {
    values <- lapply(Filter(is.call, code), function(line) as.function(list(line[[3]])))
    used <- c(unlist(lapply(values, codetools::findGlobals)), matches("(?<=[{])\\w+(?=[(])", text))
    unique(unname(home[intersect(used, names(home))]))
  }, r_code, r_text)
}

# A file uses those that it imports from, and those of its folder whose methods it calls on `self`.
rust_uses <- function(folder) {
  files <- dir(file.path(root, folder), "[.]rs$", recursive = TRUE)
  modules <- gsub("/", "::", sub("(/mod|/lib)?[.]rs$", "", paste0("crate/", files)))
  code <- vapply(file.path(root, folder, files), function(file) {
    paste(sub("//.*", "", readLines(file, encoding = "UTF-8")), collapse = "\n")
  }, "")
  expect_equal(matches("pub(\\([^)]*\\))? use \\w*::[^;]*", code), character())
  parent <- function(path) sub("::\\w+$", "", path)
  methods <- lapply(code, matches, pattern = "(?<=fn )\\w+")
  Map(function(module, code, own, folder) {
    code <- sub("(?s)#\\[cfg\\(test\\)\\].*", "", code, perl = TRUE)
    paths <- unlist(lapply(matches("(?<![:\\w])([a-z_]+::)+(\\w+|[{][^}]*)", code), function(path) {
      paste0(sub("[^:]*$", "", path), matches("\\w+", sub("(?s).*::", "", path, perl = TRUE)))
    }))
    paths <- c(sub("^super", parent(module), paths), paste0(module, "::", paths))
    paths <- ifelse(paths %in% modules, paths, parent(paths))
    called <- setdiff(matches("(?<=self[.])\\w+(?=[(]|::<)", code), own)
    neighbours <- dirname(files) == folder & vapply(methods, function(x) any(called %in% x), NA)
    union(intersect(paths, modules), modules[neighbours])
  }, modules, code, methods, dirname(files))
}

test_that("circles are found", {
  expect_equal(circling(list(a = "b", b = "c", c = c("b", "d"), d = "d")), c("b", "c"))
})

test_that("each R file belongs to a stage, uses no later one, and is on no circle", {
  expect_equal(unname(r_files[is.na(stage_of(r_files))]), character())
  uses <- r_uses()
  expect_true("engine.R" %in% uses[["search.R"]])
  backwards <- Map(function(file, used) used[stage_of(used) > stage_of(file)], r_files, uses)
  expect_equal(unlist(backwards), character())
  expect_equal(circling(uses), character())
})

test_that("a test file has the name of the file that it tests, or covers the package", {
  tested <- sub("^test-", "", dir(test_path(), "^test-"))
  expect_equal(setdiff(tested[!startsWith(tested, "package-")], r_files), character())
})

test_that("no Rust file is on a circle, and none hides where a name comes from", {
  engine <- rust_uses("src/rust/engine/src")
  expect_true(all(c("crate::search::descent", "crate::monitor") %in% engine[["crate::search"]]))
  expect_true("crate::search::reallocate" %in% engine[["crate::search::exchange"]])
  expect_equal(circling(engine), character())
  expect_equal(circling(rust_uses("src/rust/src")), character())
})

test_that("R asks for exactly the tasks that the binding has", {
  asked <- matches("(?<=run_engine[(]\"|find_optima[(]\")\\w+", unlist(r_text))
  expect_setequal(c(asked, "normal", "uniform"), engine_tasks())
  expect_refusal(run_engine("decimals", list(text = "1", txet = "2"), NULL), "no argument `txet`")
})

test_that("every response has every element, and no code asks which one it has", {
  for (response in responses()) {
    expect_named(response, names(choice_response))
  }
  quoted <- sprintf("\"(%s)\"", paste(names(responses()), collapse = "|"))
  asking <- sprintf(
    "[=!]= %1$s|%1$s [=!]=|response(, | %%in%% (c[(])?)%1$s|switch[(][\\w$]*response,", quoted
  )
  expect_length(matches(asking, c("x == \"choice\"", "identical(x$response, \"measured\")")), 2)
  expect_equal(matches(asking, unlist(r_text)), character())
})

test_that("every kind of fit answers every question", {
  kinds <- list(grouped_fit_kind(), tastes_fit_kind(), measured_fit_kind(), mixed_fit_kind())
  kinds <- c(kinds, lapply(c(TRUE, FALSE), rated_fit_kind), list(pass_fit_kind()))
  smooth <- list(model = smooth_model(3), response = "y")
  for (kind in c(kinds, list(posterior_fit_kind(measured_fit_kind(), smooth)))) {
    expect_named(kind, names(choice_fit_kind()))
  }
})

files_with <- function(pattern) {
  names(Filter(function(text) length(matches(pattern, text)) > 0, r_text))
}

test_that("only the kinds and the printouts read the elements that tell fits apart", {
  elements <- "tastes|segments|groups|shares|response|posterior|components|basis"
  asking <- sprintf("\\b(fit|object|small|large)([$]|\\[\\[\")(%s)\\b(?! <-)", elements)
  expect_length(matches(asking, c("is.null(x$fit$posterior)", "object[[\"groups\"]]")), 2)
  knowing <- files_with(asking)
  expect_true("fit-kind.R" %in% knowing)
  # The first has the accessors for a fit with a prior, which every kind uses.
  expect_equal(knowing[!startsWith(knowing, "fit-kind")], c("fit-posterior.R", "fit-print.R"))
})

test_that("no further file asks whether a fit is to choices", {
  asking <- c(
    "decide-summary.R", "fit-kind.R", "fit-predict.R", "fit-prior.R", "fit-reduce.R",
    "fit-tables.R", "plot-diagnostics.R", "round-decision.R", "round-forecast.R",
    "round-simulate.R"
  )
  expect_setequal(files_with("is_choice_fit[(]"), asking)
})

test_that("only a few files of the model stage know what a term is made of", {
  knowing <- files_with("[$](powers|blend)\\b")
  expect_true(all(startsWith(knowing, "model")))
  expect_true(length(knowing) %in% 1:5)
  engine <- rust_uses("src/rust/engine/src")
  users <- names(Filter(function(used) "crate::model::term" %in% used, engine))
  expect_true(length(users) > 0 && all(startsWith(users, "crate::model")))
})

test_that("every kind of model answers every question, and few files ask which it is", {
  for (kind in list(smooth_kind, condensed_kind())) {
    expect_named(kind, names(polynomial_kind))
  }
  expect_setequal(
    files_with("is_smooth[(]"), c("model-kind.R", "model-region.R", "design-regret.R")
  )
})

test_that("the kinds of fit print nothing, and a fit's table is parsed in one place", {
  printing <- files_with("\\b(print\\w*|writeLines|cat)[(]")
  expect_true("fit-print.R" %in% printing)
  expect_false(any(startsWith(printing, "fit-kind")))
  expect_setequal(files_with("read_choice_data[(]"), c("fit-answer-details.R", "fit-choices.R"))
  expect_setequal(files_with("read_runs[(]"), c("fit-runs.R", "fit-mixture.R"))
})

test_that("a search knows nothing of rounds, and one file scales its effort", {
  knowing <- files_with("is_later_round|mixchoice_round|[$](round|forecast)\\b")
  expect_true("round.R" %in% knowing)
  expect_false(any(startsWith(knowing, "search")))
  expect_equal(
    files_with("[*] effort\\b|[$]effort [*]|(args|control)[$]effort <-"), "search-effort.R"
  )
})

test_that("the best blend and a round check and apply a decision in the same way", {
  expect_equal(files_with("decision_domain[(]|check_subject_to[(]|check_at[(]"), "decide-value.R")
  deciding <- c("decide.R", "decide-tolerances.R", "decide-trade-off.R", "round-decision.R")
  expect_setequal(files_with("check_decision[(]"), c(deciding, "decide-value.R"))
})
