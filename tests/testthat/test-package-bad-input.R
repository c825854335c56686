# Each export is called with one argument at a time left out, or replaced by something awkward. The
# test takes a seeded sample of those; MIXCHOICE_EVERY_INPUT=true makes it take all of them.

awkward <- list(
  NULL, NA, NA_real_, NA_character_, NaN, Inf, -Inf, -1, 0, 0.5, 3L, 2^31 - 1, 1e300, -1e300,
  1e-300, TRUE, 1i, as.raw(1), "", "100%s %n {x}", "cr\u00e8me", c("a b", "\u00e9", "5%"),
  numeric(), character(), list(), c(1, NA, 0), c(1L, 0L, 0L), c(a = 1, a = 0), c(1e308, 1e308, 1),
  factor("a"), factor(c("a", "b")), list(1, "a"), list(a = NULL), matrix(0, 0, 3), data.frame(),
  matrix(NaN, 3, 3), matrix("a", 2, 2), array(1, c(3, 2, 0)), array(1 / 3, c(3, 2, 4)), sum, ~x1,
  globalenv(), as.Date("2021-01-01"), data.frame(x1 = I(list(1)), x2 = 0, x3 = 0, choice_set = 1),
  structure(data.frame(x1 = 1:0, x2 = 0:1, x3 = 0L), class = c("tbl_df", "tbl", "data.frame"))
)

has_nan <- function(x) {
  if (inherits(x, "ggplot")) {
    return(has_nan(ggplot2::ggsave("plot.pdf", x, width = 5, height = 4)))
  }
  if (is.list(x)) any(vapply(x, has_nan, NA)) else is.double(x) && any(is.nan(x))
}

# What went wrong, or NULL for a result without NaN and for a refusal.
fault_of <- function(name, args) {
  tryCatch(
    suppressMessages(withCallingHandlers(
      {
        capture.output(result <- rlang::exec(name, !!!args))
        if (has_nan(result)) "NaN"
      },
      mixchoice_warning = function(warning) invokeRestart("muffleWarning")
    )),
    mixchoice_error = function(error) if (grepl("engine failed", error$message)) error$message,
    error = conditionMessage, warning = conditionMessage
  )
}

# The faults among a sample of `n` of the cases.
faults_of <- function(calls, n) {
  cases <- do.call(rbind, lapply(names(calls), function(name) {
    expect_silent(capture.output(invisible(rlang::exec(name, !!!calls[[name]]))))
    args <- setdiff(c(names(calls[[name]]), names(formals(get(name)))), c("...", "object"))
    expand.grid(name = name, arg = args, value = 0:length(awkward), stringsAsFactors = FALSE)
  }))
  left_out <- which(cases$value == 0)
  left_out <- left_out[seq(1, length(left_out), by = if (is_long_run()) 1 else 5)]
  if (Sys.getenv("MIXCHOICE_EVERY_INPUT") != "true") {
    cases <- cases[union(sample(nrow(cases), n), left_out), ]
  }
  unlist(Map(function(name, arg, value) {
    args <- calls[[name]]
    args <- if (value == 0) args[names(args) != arg] else replace(args, arg, awkward[value])
    fault <- fault_of(name, args)
    if (!is.null(fault)) paste0(name, "(", arg, " = awkward[[", value, "]]): ", fault)
  }, cases$name, cases$arg, cases$value), use.names = FALSE)
}

test_that("any input gives an answer or a mixchoice_error", {
  skip_on_cran()
  withr::local_dir(withr::local_tempdir())
  withr::local_pdf(NULL)
  withr::local_seed(1)
  expect_null(faults_of(valid_calls(), repetitions(1000, 150)))
})

test_that("so does any input to a round in batches, and to what follows it", {
  skip_on_cran()
  withr::local_seed(1)
  model <- scheffe_model(3, 1)
  size <- list(fit = model, n_batches = 4, n_cups = 4, n_respondents = 6)
  rounds <- lapply(c("rank", "rating"), function(x) do.call(next_round, c(size, answer = x)))
  tasted <- lapply(rounds, simulate_choices, c(0.5, 0))
  order <- list(model = model, batch_sd = 0.2, position = TRUE, carry_over = TRUE)
  calls <- list(
    next_round = size, tasting_plan = list(design = rounds[[1]]),
    simulate_choices = list(design = rounds[[2]], beta = 1:3),
    fit_choices = c(list(data = tasted[[1]]), order),
    fit_mixture = c(list(data = tasted[[2]], response = "rating"), order)
  )
  expect_null(faults_of(calls, repetitions(300, 40)))
})

test_that("so does any input to a saving, and to what follows it", {
  skip_on_cran()
  withr::local_seed(1)
  fit <- measured_drink()
  saving <- list(fit = fit, minimise = ~sugar, margin = 0.3)
  best <- do.call(best_mixture, c(saving, n_draws = 5))
  test <- confirmation_test(best, n_respondents = 3)
  runs <- measured_runs(blends_of(test)[rep(1:2, 3), ], drink_liking)
  passes <- cbind(fit$data[drink], ok = rep_len(c(TRUE, TRUE, FALSE, TRUE), nrow(fit$data)))
  calls <- list(
    best_mixture = c(saving, n_draws = 5),
    next_round = c(saving, n_batches = 4, n_respondents = 3),
    trade_off = list(fit = fit, against = ~sugar, margin = 0.3, n_points = 3),
    blend_tolerances = list(optimum = best), confirmation_test = list(optimum = best),
    confirm_blend = list(test = test, answers = runs),
    fit_mixture = list(data = passes, model = scheffe_model(drink, 1), response = "ok")
  )
  expect_null(faults_of(calls, repetitions(600, 100)))
})

test_that("so does any setting of a study", {
  skip_on_cran()
  withr::local_seed(1)
  model <- scheffe_model(c("juice", "sugar", "water"), 1)
  original <- local_study(model = model, n_batches = 4)
  run_round(original)
  names <- c(unique(unlist(setting_names())), "force")
  cases <- expand.grid(
    name = names, value = seq_along(awkward), verb = 1:3, stringsAsFactors = FALSE
  )
  if (Sys.getenv("MIXCHOICE_EVERY_INPUT") != "true") {
    cases <- cases[sample(nrow(cases), repetitions(600, 60)), ]
  }
  faults <- Map(function(name, value, verb) {
    file.copy(original$folder, home <- withr::local_tempdir(), recursive = TRUE)
    study <- new_study(file.path(home, "juice"))
    args <- list(list(file.path(home, "new"), model = model), list(study), list(study))[[verb]]
    verb <- c("mixture_study", "update", "next_round")[[verb]]
    fault <- fault_of(verb, replace(args, name, awkward[value])) %||% fault_of("print", list(study))
    if (!is.null(fault)) paste0(verb, "(", name, " = awkward[[", value, "]]): ", fault)
  }, cases$name, cases$value, cases$verb)
  expect_null(unlist(faults, use.names = FALSE))
})
