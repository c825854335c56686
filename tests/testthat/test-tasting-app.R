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

test_that("a phone has the scale in order, takes a decimal comma, and survives a stall", {
  skip_without_browser()
  model <- scheffe_model(juice_region(), 1)
  questions <- list(sweetness = sweetness, price = 0:100)
  plan <- tasting_plan(rated_design(3), 2, questions = questions, seed = 1)
  file <- withr::local_tempfile(fileext = ".csv")
  port <- httpuv::randomPort()
  local_server(plan, file, port)
  browser <- local_browser(360, 640)
  browser$go(paste0("http://127.0.0.1:", port, "/"))
  browser$type("[name=taster]", "\uff12\ue007")
  browser$wait_for("Taster 2")
  boxes <- function(css) {
    found <- browser$run(sprintf("return [...document.querySelectorAll('%s')].map((node) => {
      const box = node.getBoundingClientRect(); return [box.left, box.right, box.top, box.bottom];
    })", css))
    matrix(unlist(found), ncol = 4, byrow = TRUE)
  }
  is_on_screen <- function(box) all(box >= 0 & t(t(box) <= c(360, 360, 640, 640)))
  points <- boxes("[name=pick]")
  expect_true(is_on_screen(points) && nrow(points) == 9)
  expect_true(all(points[-1, 3] >= points[-9, 4]) && all(points[, 4] - points[, 3] >= 44))
  expect_equal(browser$name_of("[name=pick][value='1']"), "1 Dislike extremely")
  expect_equal(browser$name_of("[name=pick][value='9']"), "9 Like extremely")

  browser$click("[name=pick][value='7']")
  browser$click("[name=q1_1][value='2']")
  browser$type("[name=q2_1]", "150\ue007")
  browser$wait_for("a number on the scale")
  expect_true(is_on_screen(boxes("[name=q2_1][aria-invalid], label .warning")))

  # The first reply stops halfway, as it does when a phone leaves the network.
  browser$run("
    const usual = window.fetch;
    window.fetch = async (url, options) => {
      window.fetch = usual;
      await usual(url, options);
      return new Response(new ReadableStream({ start(stream) {
        stream.enqueue(new TextEncoder().encode('<!DOCTYPE html><main>'));
        options.signal.addEventListener('abort', () => stream.error(options.signal.reason));
      } }));
    };")
  browser$run("document.querySelector('[name=q2_1]').value = ''")
  browser$type("[name=q2_1]", "7,5")
  browser$click("button")
  browser$wait_for("not saved yet")
  expect_gt(browser$run("return window.scrollY"), 300)
  expect_true(is_on_screen(boxes("#notice")))
  browser$wait_for("2 / 3")
  answers <- suppressMessages(read_choices(file, model, plan))
  expect_equal(
    unlist(answers[c("respondent", "rating", names(questions))]), c(2, 7, -1, 7.5),
    ignore_attr = TRUE
  )
})

test_that("the app opens in the system's browser, and not in RStudio's frame", {
  skip_if_not_installed("shiny")
  app <- tasting_app(tasting_plan(recurring_design(2), 1), withr::local_tempfile(), pin = "2468")
  opened <- character()
  withr::local_options(browser = function(url) opened <<- c(opened, url))
  for (setting in list(function(url) stop("shown in a frame"), FALSE)) {
    withr::with_options(list(shiny.launch.browser = setting), app$options$launch.browser("page"))
  }
  expect_equal(opened, "page")
})
