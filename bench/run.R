# Prints the benchmark's table; docs/performance.md explains it.
# Usage: Rscript bench/run.R [a regular expression that picks problems]

source("bench/measure.R")

measure <- function(what, name, ..., library = NULL) {
  job <- function(what, name, ...) {
    source("bench/measure.R")
    get(paste0("measure_", what))(get("all_problems")[[name]](), ...)
  }
  callr::r(job, list(what, name, ...), libpath = c(library, .libPaths()))
}

# The same for the build in the library that BASELINE names, if any.
measure_baseline <- function(...) {
  if (nzchar(Sys.getenv("BASELINE"))) measure(..., library = Sys.getenv("BASELINE"))
}

# Prints a row for each of `problems` that is picked, and returns the table.
tabulate_problems <- function(problems, row) {
  chosen <- grep(c(commandArgs(trailingOnly = TRUE), "")[[1]], names(problems), value = TRUE)
  table <- do.call(rbind, lapply(chosen, function(name) {
    message("Measuring ", name)
    cells <- lapply(row(name), function(x) if (length(x) == 0) NA else x)
    data.frame(problem = name, cells, check.names = FALSE)
  }))
  shown <- function(x, digits) {
    ifelse(is.na(x), "", trimws(formatC(signif(x, digits), digits, format = "fg", big.mark = ",")))
  }
  if (!is.null(table)) {
    text <- table[colSums(!is.na(table)) > 0]
    text[-1] <- Map(shown, text[-1], ifelse(endsWith(names(text)[-1], "value"), 6, 3))
    cells <- apply(rbind(names(text), "---", as.matrix(text)), 2, format)
    writeLines(c("", paste("|", apply(cells, 1, paste, collapse = " | "), "|"), ""))
  }
  invisible(table)
}

rival <- if (is_installed("opdesmixr")) "opdesmixr" else "plain"
if (rival == "plain") {
  message("opdesmixr is not installed and is skipped; the rival is one pass in plain R.")
}

table <- tabulate_problems(problems, function(name) {
  p <- problems[[name]]()
  seeds <- if (name %in% names(paper_problems)) 1:10 else 1
  ours <- if (p$default) measure("default", name, seeds = seeds)
  pass <- measure("exchange", name)$pass
  before <- if (p$default) measure_baseline("exchange", name)$pass
  theirs <- if (p$rival > 0) measure(rival, name)
  list(
    `default s` = ours$time, MB = ours$memory, value = ours$value,
    `vs best %` = round(ours$excess %||% NA, 3), `pass ms` = 1000 * pass,
    `times baseline` = before / pass, `rival pass ms` = 1000 * theirs$pass,
    `rival value` = theirs$value, `times rival` = theirs$pass / pass
  )
})

in_paper <- table$problem %in% names(paper_problems)
if (sum(in_paper) == length(paper_problems)) {
  cat(sprintf("The paper's ten default calls together: %.1f s\n", sum(table$`default s`[in_paper])))
}
if ("six" %in% table$problem) {
  times <- vapply(c(1, 2, 1, 2), function(n) measure("default", "six", threads = n)$time, 1)
  speed_up <- sum(times[c(1, 3)]) / sum(times[c(2, 4)])
  cat(sprintf("Two threads against one, on six: %.2f times\n", speed_up))
}

tabulate_problems(open_problems, function(name) {
  ours <- measure("open", name)
  before <- measure_baseline("open", name)
  list(
    `core s` = ours$time, `reported value` = ours$value, `true value` = ours$true,
    `times baseline` = before$time / ours$time, `baseline true value` = before$true
  )
})

tabulate_problems(wait_problems, function(name) {
  alone <- measure("wait", name, threads = 1)
  before <- measure_baseline("wait", name, threads = 1)
  list(
    `one thread s` = alone$time, `two threads s` = measure("wait", name, threads = 2)$time,
    value = alone$value, `times baseline` = before$time / alone$time,
    `baseline value` = before$value,
    `smooth, one thread s` = measure("wait", name, threads = 1, smooth = TRUE)$time,
    `smooth, two threads s` = measure("wait", name, threads = 2, smooth = TRUE)$time
  )
})

tabulate_problems(analysis_calls, function(name) {
  alone <- measure("analysis", name, threads = 1)$time
  list(
    `one thread s` = alone, `two threads s` = measure("analysis", name, threads = 2)$time,
    `times baseline` = measure_baseline("analysis", name, threads = 1)$time / alone
  )
})

tabulate_problems(regret_problems, function(name) {
  found <- measure("regret", name)
  regrets <- lapply(found, `[[`, "regret")
  c(regrets, `time against I` = found$best[["time"]] / found$I[["time"]])
})

tabulate_problems(list_problems, function(name) {
  ours <- measure("list", name)
  before <- measure_baseline("list", name)
  theirs <- if (!is.null(list_problems[[name]]()$rules)) measure("fedorov", name)
  list(
    `core s` = ours$time, value = ours$value, `baseline s` = before$time,
    `baseline value` = before$value, `Fedorov s` = theirs$time, `Fedorov value` = theirs$value
  )
})

tabulate_problems(recipe_problems, function(name) {
  ours <- measure("recipe", name)
  list(`default s` = ours$time, `times free` = ours$ratio)
})

tabulate_problems(split_plot_problems, function(name) measure("split_plot", name))

tabulate_problems(taste_problems, function(name) {
  ours <- measure("tastes", name)
  list(`default s` = ours$time, value = ours$value, `gain %` = ours$gain)
})

tabulate_problems(fit_problems, function(name) {
  ours <- measure("fit", name)
  theirs <- if (endsWith(name, "draws")) measure("xlogit", name)
  list(
    s = ours$time, `processor s` = ours$processor, value = ours$value,
    `xlogit processor s` = theirs$processor, `xlogit value` = theirs$value,
    `times xlogit` = theirs$processor / ours$processor
  )
})

studies <- list()
tabulate_problems(smooth_studies, function(name) {
  found <- studies[[name]] <<- measure("study", name)
  columns <- lapply(found, function(table) {
    list(
      regret = 100 * mean(table$regret), se = 100 * standard_error(table$regret),
      bound = 100 * mean(table$bound), `held %` = 100 * mean(table$regret <= table$bound)
    )
  })
  names(columns$quadratic) <- paste("order 2", names(columns$quadratic))
  c(columns$smooth, columns$quadratic, `flagged %` = 100 * mean(found$quadratic$flagged))
})
tabulate_problems(studies, function(name) {
  means <- lapply(studies[[name]], function(table) 100 * tapply(table$regret, table$shape, mean))
  c(as.list(means$smooth), `order 2 on the quadratic` = means$quadratic[["quadratic"]])
})

in_rounds <- list()
tabulate_problems(round_studies, function(name) {
  found <- in_rounds[[name]] <<- measure("rounds", name)
  both <- found[!is.na(found$rival), ]
  versus <- list(
    BoTorch = 100 * mean(both$rival), `BoTorch se` = 100 * standard_error(both$rival),
    `ours there` = 100 * mean(both$regret), `BoTorch s` = mean(both$rival_time),
    `times BoTorch` = mean(both$rival_time) / mean(both$time)
  )
  c(list(
    regret = 100 * mean(found$regret), se = 100 * standard_error(found$regret),
    bound = 100 * mean(found$bound), `held %` = 100 * mean(found$regret <= found$bound),
    `processor s` = mean(found$time)
  ), versus)
})
tabulate_problems(in_rounds, function(name) {
  found <- in_rounds[[name]]
  columns <- c(
    `forecast before` = "now", `lost before` = "before", `forecast after` = "after",
    `lost after` = "regret", `forecast change %` = "change", `changed %` = "changed"
  )
  by_shape <- tapply(found$regret, found$shape, mean)
  as.list(100 * c(stats::setNames(colMeans(found[columns]), names(columns)), by_shape))
})

tabulate_problems(panel_studies, function(name) {
  found <- measure("panels", name)
  both <- found[!is.na(found$rival), ]
  plain <- found[found$shape == "quadratic", ]
  lapply(list(
    regret = mean(found$regret), se = standard_error(found$regret), bound = mean(found$bound),
    `held %` = mean(found$regret <= found$bound), forecast = mean(found$forecast),
    `on the quadratic` = mean(plain$regret), `forecast there` = mean(plain$forecast),
    BoTorch = mean(both$rival), `BoTorch se` = standard_error(both$rival),
    `ours there` = mean(both$regret)
  ), `*`, 100)
})

tabulate_problems(coverage_studies, function(name) {
  found <- measure("coverage", name)
  list(
    `covered %` = 100 * mean(found[, "covered"]), se = 100 * standard_error(found[, "covered"]),
    width = mean(found[, "width"])
  )
})

if (is_installed("SensoMineR")) {
  tabulate_problems(real_panels, function(name) measure("real_panel", name))
}

tabulate_problems(saving_studies, function(name) {
  found <- measure("saving", name)
  lapply(list(
    `saving %` = mean(found$saving), se = standard_error(found$saving),
    `forecast %` = mean(found$forecast), `changed %` = mean(found$changed),
    `at parity %` = mean(found$parity), `of the changed` = mean(found$parity[found$changed == 1])
  ), `*`, 100)
})

tabulate_problems(saving_times, function(name) measure("saving_time", name))

tabulate_problems(limit_studies, function(name) {
  found <- measure("limits", name)
  lapply(list(
    shortfall = mean(found$shortfall), se = standard_error(found$shortfall),
    forecast = mean(found$forecast), `met %` = mean(found$met)
  ), `*`, 100)
})

tabulate_problems(rehearsal_studies, function(name) measure("rehearsal", name))

tabulate_problems(rehearsal_times, function(name) measure("rehearsal_time", name))

tabulate_problems(smooth_predictions, function(name) {
  found <- measure("predictions", name)
  logs <- log(found$ours / found$theirs)
  list(
    error = mean(found$ours), `scikit-learn error` = mean(found$theirs), ratio = exp(mean(logs)),
    se = exp(mean(logs)) * standard_error(logs), `covered %` = 100 * mean(found$covered)
  )
})

tabulate_problems(smooth_times, function(name) {
  ours <- measure("smooth_time", name)
  list(s = ours$time, MB = ours$memory)
})

tabulate_problems(specification_calls, function(name) measure("specification", name))

tabulate_problems(tasting_loads, function(name) measure("tablets", name))

cat("Rival: ", rival, ". Instructions: ", mixchoice:::engine_instructions(), ".\n", sep = "")
