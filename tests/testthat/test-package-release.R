# What has been released stays. Add each new function and element to these lists, and never take
# from them. A function that gains an argument gets a further line.

released <- lapply(readLines(test_path("fixtures", "released-functions.txt")), function(line) {
  eval(str2lang(paste(sub("^[^(]+", "function", line), "NULL")))
})
names(released) <- sub("[(].*", "", readLines(test_path("fixtures", "released-functions.txt")))

test_that("every export and method is still there, and every new one is listed", {
  methods <- getNamespaceInfo("mixchoice", "S3methods")[, 3]
  expect_setequal(c(getNamespaceExports("mixchoice"), methods), c("%>%", names(released)))
})

test_that("arguments keep their names, their order and their defaults", {
  for (k in seq_along(released)) {
    name <- names(released)[[k]]
    before <- as.list(formals(released[[k]]))
    now <- as.list(formals(get(name)))
    expect_identical(names(now)[seq_along(before)], names(before), label = name)
    has_default <- !vapply(before, rlang::is_missing, NA)
    expect_identical(now[seq_along(before)][has_default], before[has_default], label = name)
  }
})

test_that("no later argument takes over the abbreviation of an earlier one", {
  for (k in seq_along(released)) {
    name <- names(released)[[k]]
    before <- names(formals(released[[k]]))
    abbreviable <- as.character(before[cumsum(before == "...") == 0])
    added <- setdiff(names(formals(get(name))), before)
    expect_false(any(outer(abbreviable, as.character(added), startsWith)), label = name)
  }
})

test_that("objects keep their classes and their documented elements, in order", {
  models <- list(scheffe_model(3, 1), scheffe_model(3, 2))
  design <- choice_design(models[[1]], prior_normal(1:2, sd = 1), 4, n_starts = 1, seed = 1)
  answers <- simulate_choices(design, n_respondents = 30, seed = 1)
  fit <- fit_choices(answers, design$model)
  several <- mixture_design(models, 6, n_starts = 1, seed = 1)
  power <- design_power(design)
  forms <- questionnaire(design, 2, seed = 1)
  best <- best_mixture(fit, n_draws = 5)
  expect_elements <- function(object, ..., class = NULL) {
    elements <- unlist(strsplit(c(...), " "))
    expect_identical(names(object)[seq_along(elements)], elements)
    expect_true(is.null(class) || inherits(object, paste0("mixchoice_", class)))
  }
  expect_object <- function(object, class, ...) {
    expect_elements(object, "format_version", ..., class = class)
  }

  expect_object(design$model$region, "region", "ingredients lower upper constraints process reach")
  expect_object(design$model, "model", "region order blend terms scale no_choice")
  expect_object(design$prior, "prior", "family parameters method draws")
  expect_object(design$criterion, "criterion", "name average reference")
  expect_object(
    design_rules(), "rules",
    "fixed_sets fixed_alternative step candidates max_mixtures max_distinct_sets"
  )
  expect_object(
    search_control(), "control",
    "method max_passes tol start threads time_limit progress distribute effort"
  )
  expect_object(
    design, "design", "mixtures model response prior criterion value search rules goals blocks"
  )
  expect_elements(design$search, "method seed n_starts ending best_start starts history")
  expect_elements(design$search$starts, "start value rounds converged")
  expect_elements(design$search$history, "start round value")
  expect_elements(several$goals[[1]], "model prior weight efficiency")
  expect_object(
    summary(design), "summary",
    "design criteria fresh_criteria n_fresh fresh_efficiency flattered n_mixtures"
  )
  expect_object(
    power, "power", "terms alpha power prediction_se precision needed needed_for_precision"
  )
  expect_elements(power$terms, "term n_respondents se power")
  expect_elements(power$precision, "n_respondents prediction_se")
  expect_elements(power$needed, "term coefficient n_respondents")
  expect_object(forms, "questionnaire", "sheet preparation")
  expect_elements(
    forms$sheet, "respondent trial position code choice_set alternative mixture x1 x2 x3 chosen"
  )
  expect_elements(forms$preparation, "mixture x1 x2 x3 servings")
  expect_object(
    fit, "fit", "model coefficients root log_likelihood null_log_likelihood n_choices",
    "n_respondents n_unanswered firth cluster"
  )
  expect_object(summary(fit), "fit_summary", "fit coefficients")
  expect_object(best, "optimum", "mixture utility se reference intervals level draws regret")
  expect_elements(best$intervals, "best lower upper")

  expect_elements(power$assurance, "terms needed precision needed_for_precision")
  expect_object(criterion_best(), "criterion", "name average reference n_respondents sigma")
  expect_object(
    summary(design$prior, design$model), "prior_summary", "crossings intervals level draws"
  )
  expect_elements(
    design_regret(design, n_respondents = 50), "n_respondents regret se prefer_best",
    class = "regret"
  )

  camps <- simulate_choices(spread_design(models[[2]], 12), two_camps(), 60, seed = 1)
  segmented <- fit_choices(camps, models[[2]], segments = 1:2)
  range <- best_mixture(segmented, n_draws = 5, products = 2)
  expect_object(two_camps(), "prior", "family parameters method draws parts")
  expect_true(all(c("segments", "shares", "membership", "selection") %in% names(segmented)))
  expect_true(all(c("shares", "shortfall", "suited", "segments", "served") %in% names(range)))

  expect_elements(paper_example(), "model prior designs")
  expect_elements(as.data.frame(design), "choice_set alternative x1 x2 x3")
  expect_elements(as.data.frame(several), "run x1 x2 x3")
  expect_elements(answers, "respondent choice_set alternative x1 x2 x3 chosen observation")
  expect_elements(design_criteria(design), "D I A average_variance")
  expect_elements(
    compare_designs(design),
    "design n_sets D I A average_variance D_efficiency I_efficiency A_efficiency"
  )
  expect_elements(model_efficiencies(several), "model weight value efficiency")
  expect_elements(design_fds(design, 2), "fraction variance")
  expect_elements(predict(fit, diag(3)), "utility se")
  expect_elements(predict(fit, diag(3), "share"), "share se")
})
