brix_of <- function(blends) 10 * blends$juice + 40 * blends$sugar

measure_brix <- function(study, k, change = identity) {
  edit_sheet(study, k, "lab.csv", function(lab) {
    lab$brix <- brix_of(lab_shares(lab)) + withr::with_seed(k, rnorm(nrow(lab), sd = 0.05))
    change(lab)
  })
}

test_that("the amounts that were weighed go into the fit", {
  study <- local_study(serving = 30)
  run_round(study)
  plain <- plain_round(study, 1)
  before <- fit_choices(study)
  lab <- edit_sheet(study, 1, "lab.csv", function(lab) {
    lab[endsWith(names(lab), "_actual")] <- lab[endsWith(names(lab), "_planned")]
    lab
  })
  expect_identical(fit_choices(study)$coefficients, before$coefficients)

  amounts <- unlist(lab[2, endsWith(names(lab), "_planned")]) + c(10, 0, 5)
  edit_sheet(study, 1, "lab.csv", function(lab) {
    lab[2, endsWith(names(lab), "_actual")] <- 2 * amounts
    lab
  })
  plain[plain$mixture == 2, c("juice", "sugar", "water")] <- as.list(proportions(amounts))
  expect_same_fit(fit_choices(study), fit_choices(plain, small_model()))
  expect_false(isTRUE(all.equal(fit_choices(study)$coefficients, before$coefficients)))
})

test_that("a batch that was made outside the region is fitted where it lies", {
  region <- mixture_region(
    c("juice", "sugar", "water", "salt"), lower = c(20, 10, 20, 1), upper = c(60, 30, 70, 1),
    total = 100, process = list(heat = c(60, 90))
  )
  today <- c(juice = 40, sugar = 20, water = 39, salt = 1, heat = 70)
  study <- local_study(model = smooth_model(region, current = today))
  run_round(study, liking = function(blends) -abs(blends$sugar - 10) / 5)
  edit_sheet(study, 1, "lab.csv", function(lab) {
    k <- which.min(lab$sugar_planned)
    lab$sugar_actual[k] <- 0.09 / 0.91 * (
      lab$juice_planned + lab$water_planned + lab$salt_planned
    )[k]
    lab$heat_actual[-1] <- pmax(lab$heat_planned[-1] - 2, 58)
    lab$juice_actual[1] <- lab$juice_planned[1] * 1.01
    lab
  })
  fit <- suppressWarnings(fit_choices(study))
  points <- stored_answers(fit, NULL)$points
  expect_equal(min(points[, "sugar"]), 9, tolerance = 0.01)
  expect_equal(unique(points[, "salt"]), 1)
  expect_equal(unique(points[fit$data$mixture == 1, ])[1, ], today)
  expect_gte(suppressWarnings(best_mixture(study, 5))$mixture$sugar, 10)
  expect_gte(min(blends_of(suppressWarnings(plan_quietly(study)))$sugar), 10)
})

test_that("slips in the sheet are named by file and row", {
  study <- local_study(measure = "brix")
  run_round(study)
  blank <- read.csv(in_round(study, 1, "lab.csv"))
  with_cell <- function(column, value, lab = blank) {
    lab[[column]][[3]] <- value
    edit_sheet(study, 1, "lab.csv", function(old) lab)
    fit_choices(study)
  }
  expect_refusal(with_cell("passed", "x"), "lab.csv.*Row 4 .*yes, no or nothing")
  expect_refusal(with_cell("brix", "high"), "lab.csv.*Row 4 .*high")
  expect_refusal(with_cell("sugar_actual", -1), "Row 4 .*negative")
  expect_refusal(with_cell("sugar_planned", 99), "Row 4 .*sugar_actual")
  expect_refusal(with_cell("mixture", 7), "Row 4 .*no `mixture`")
  expect_refusal(with_cell("plan", "plan-00000000"), "belongs to the tasting plan")
  twice <- replace(blank[c(1:6, 3), ], "passed", "yes")
  expect_refusal(with_cell("passed", "no", twice), "Row 8 .*another .*passed")
  expect_caution(with_cell("sugar_actual", 500), "lab.csv.*mixture 3 .*far from the planned")
  with_cell("brix", 1)
  file.create(in_round(study, 1, "lab.xlsx"))
  expect_caution(fit_choices(study), "lab.xlsx.* is not read")
})

test_that("a sheet is read as a spreadsheet saves it", {
  study <- local_study(measure = "brix")
  run_round(study)
  lab <- measure_brix(study, 1, function(lab) {
    within(lab, {
      passed <- c("Yes", "", "OK", "FALSE", "ja", "1")
      juice_actual[2] <- juice_planned[2] + 0.25
      note <- "fine; 3,5"
    })
  })
  expected <- as.data.frame(study, table = "batches")
  expect_equal(expected$passed, c(TRUE, TRUE, TRUE, FALSE, TRUE, TRUE))
  expect_equal(expected$brix, lab$brix)
  names(lab) <- sub("brix", "Brix (%)", sub("passed", "Passed", names(lab)))
  write.csv2(lab[6:1, ], in_round(study, 1, "lab.csv"), row.names = FALSE, na = "")
  expect_equal(take_rows(as.data.frame(study, table = "batches"), 6:1), expected)
})

test_that("the lab's measurements feed a limit and a cost", {
  study <- local_study(subject_to = response_limit("brix", upper = 10), n_respondents = 40)
  run_round(study)
  expect_refusal(best_mixture(study), "No batch has a value of .*brix.*round-1/lab.csv")
  expect_refusal(next_round(study), "No batch has a value")
  measure_brix(study, 1)
  expect_true(run_round(study)$round$explore)
  measure_brix(study, 2, function(lab) rbind(lab, within(lab[1, ], brix <- brix + 0.1)))
  batches <- as.data.frame(study, table = "batches")
  expect_equal(nrow(batches), 13)
  runs <- cbind(
    batches[c("juice", "sugar", "water", "brix")], mixture = paste(batches$round, batches$mixture)
  )
  brix <- fit_mixture(runs, small_model(), "brix")
  expect_same_fit(fit_mixture(study, response = "brix"), brix)
  best <- best_mixture(study, 5)
  plain <- best_mixture(fit_choices(study), 5, subject_to = response_limit(brix, upper = 10))
  expect_equal(best$mixture, plain$mixture)
  expect_equal(brix_of(best$mixture), 10, tolerance = 0.05)
  cheapest <- best_mixture(study, 200, subject_to = NULL, minimise = "brix", margin = 1.5)
  expect_equal(cheapest$saving$new, brix_of(cheapest$mixture), tolerance = 0.05)
  expect_refusal(
    best_mixture(brix, subject_to = response_limit("brix", upper = 1)), "only in a `mixture_study"
  )
})

test_that("a limit that comes with a fit learns from the lab too", {
  runs <- lattice_blends(2, c("juice", "sugar", "water"))
  runs$brix <- brix_of(runs) + c(0.1, -0.1, 0.2, 0, -0.2, 0.1)
  given <- fit_mixture(runs, scheffe_model(names(runs)[1:3], 1), "brix")
  study <- local_study(subject_to = response_limit(given, upper = 10))
  run_round(study)
  expect_identical(best_mixture(study, 5)$subject_to$brix$fit, given)
  measure_brix(study, 1)
  all <- rbind(runs, as.data.frame(study, table = "batches")[names(runs)])
  expect_equal(
    coef(best_mixture(study, 5)$subject_to$brix$fit), coef(lm(brix ~ 0 + ., all)),
    ignore_attr = TRUE
  )
})

test_that("a further question can be limited", {
  study <- local_study(
    questions = list(sweet = 1:9), subject_to = response_limit("sweet", upper = 3)
  )
  run_round(study)
  sheet <- readRDS(in_round(study, 1, "plan.rds"))$sheet
  edit_sheet(study, 1, "answers.csv", function(table) {
    within(table, sweet <- pmin(9, round(1 + 7 * sheet$sugar + respondent %% 2)))
  })
  expect_false("sweet" %in% names(read.csv(in_round(study, 1, "lab.csv"))))
  expect_lt(best_mixture(study, 5)$mixture$sugar, 0.25)
})

test_that("failed batches are avoided, and those that were not served do not count as disliked", {
  study <- local_study(n_batches = 12, n_respondents = 30)
  sweeter <- function(blends) 4 * blends$sugar
  run_round(study, liking = sweeter)
  free <- suppressWarnings(best_mixture(study, 5))$mixture$sugar
  lab <- edit_sheet(study, 1, "lab.csv", function(lab) {
    within(lab, passed[lab_shares(lab)$sugar > 0.45] <- "no")
  })
  expect_note(best <- best_mixture(study, 5), "even chance of a pass")
  expect_lt(best$mixture$sugar, min(free - 0.1, 0.6))
  expect_equal(nrow(as.data.frame(study)), 120)

  mixture <- readRDS(in_round(study, 1, "plan.rds"))$sheet$mixture
  is_served <- mixture != which(lab$passed == "no")[[1]]
  edit_sheet(study, 1, "answers.csv", function(table) {
    table$chosen[is_served] <- ave(table$chosen[is_served], table$respondent[is_served], FUN = rank)
    within(table, chosen[!is_served] <- NA)
  })
  plain <- plain_round(study, 1)
  expect_same_fit(fit_choices(study), fit_choices(plain[plain$chosen > 0, ], small_model()))
})

test_that("a reading that stands out gets a warning", {
  study <- local_study(measure = "brix", n_batches = 20, n_respondents = 20)
  run_round(study)
  inner <- function(lab) which.min(rowSums((lab_shares(lab) - 1 / 3)^2))
  measure_brix(study, 1, function(lab) within(lab, brix[inner(lab)] <- 25))
  expect_caution(fit_mixture(study, response = "brix"), "round-1/lab.csv.*the brix of 25 ")
})

test_that("so does a slipped decimal mark among a few readings", {
  study <- local_study(subject_to = response_limit("brix", upper = 130))
  run_round(study)
  measure_brix(study, 1, function(lab) within(lab, brix <- brix + 100))
  expect_no_warning(fit_mixture(study, response = "brix"))
  lab <- edit_sheet(study, 1, "lab.csv", function(lab) within(lab, brix[5] <- round(brix[5]) / 10))
  expect_caution(
    fit_mixture(study, response = "brix"), paste("round-1/lab.csv.*the brix of", lab$brix[5])
  )
})

test_that("a batch that was made at another level of a setting is fitted so", {
  region <- mixture_region(c("juice", "sugar", "water"), process = list(pulp = c("yes", "no")))
  study <- local_study(model = smooth_model(region))
  run_round(study)
  set_level <- function(level) {
    edit_sheet(study, 1, "lab.csv", function(lab) within(lab, pulp_actual <- level))
  }
  expect_setequal(set_level("YES")$pulp_planned, c("yes", "no"))
  expect_equal(as.character(unique(expect_silent(as.data.frame(study))$pulp)), "yes")
  set_level("some")
  expect_refusal(fit_choices(study), "one of yes, no")
})
