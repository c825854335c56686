test_that("a whole study runs in a browser, through a killed R, from plan to fit", {
  skip_without_browser()
  model <- smooth_model(juice_region())
  design <- choice_design(model, n_sets = 4, criterion = "best", seed = 1)
  plan <- tasting_plan(design, 3, serving = 30, sets_per_sitting = 2, seed = 1)
  file <- withr::local_tempfile(fileext = ".csv")
  port <- httpuv::randomPort()
  question <- "Quel verre pr\u00e9f\u00e9rez-vous ? <b>"
  server <- local_server(plan, file, port, question = question)
  expect_false(is_listening(port, "127.0.0.2"))
  browser <- local_browser()
  url <- paste0("http://127.0.0.1:", port, "/")
  liked <- subset(plan$sheet, ave(-mango, respondent, trial, FUN = rank) == 1)

  browser$go(url)
  for (k in seq_len(nrow(liked))) {
    if (liked$trial[[k]] == 1) {
      browser$wait_for("Your taster number")
      browser$type("[name=taster]", paste0(liked$respondent[[k]], "\ue007"))
    } else if (liked$trial[[k]] == 3) {
      browser$wait_for("take a break")
      browser$click("a.button")
    }
    browser$wait_for(paste(liked$trial[[k]], "/ 4"))
    button <- sprintf("[name=pick][value='%d']", liked$position[[k]])
    expect_equal(browser$name_of(button), as.character(liked$code[[k]]))
    if (k == 2) {
      browser$send("/refresh")
      browser$wait_for(question)
      size <- browser$run("
        const box = document.querySelector('[name=pick]').getBoundingClientRect();
                           return [box.width, box.height, document.documentElement.scrollWidth]")
      expect_true(min(unlist(size)) >= 64 && size[[3]] <= 390)
    }
    if (k == 6) {
      server$kill()
    }
    if (liked$respondent[[k]] == 3) {
      browser$type(button, " \ue007") # Space and Enter.
    } else {
      browser$click(button)
      browser$run("const next = document.querySelector('button'); next.click(); next.click()")
    }
    if (k == 6) {
      browser$wait_for("not saved yet")
      expect_equal(sum(suppressMessages(read_choices(file, model, plan))$chosen), 5)
      server <- local_server(plan, file, port, question = question)
    }
    if (liked$trial[[k]] == 4) {
      browser$wait_for("You have finished")
      browser$click("a.button")
    }
  }

  browser$go(paste0(url, "?organiser"))
  browser$type("#pin", "2468\ue007")
  browser$wait_for("12 of 12 answers")
  browser$type("[name=taster]", "3")
  browser$type("[name=trial]", "4")
  browser$click("[value=void]")
  browser$wait_for("11 of 12 answers")

  answers <- suppressMessages(read_choices(file, model, plan))
  chosen <- subset(answers, chosen == 1)
  expect_equal(chosen$code[order(chosen$respondent, chosen$trial)], liked$code[-12])
  expect_gt(best_mixture(fit_choices(answers, model), 5)$mixture$mango, 100)
})
