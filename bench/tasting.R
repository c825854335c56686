# Forty simulated tasters answer 20 pairs each on tasting_app(), whose R is killed halfway.

tasting_loads <- list(
  `tablets: no pause` = function() list(pause = 0),
  `tablets: up to 1 s between answers` = function() list(pause = 1)
)

measure_tablets <- function(p) {
  model <- scheffe_model(3, 1)
  plan <- tasting_plan(choice_design(model, 0, 20, seed = 1), 40, seed = 1)
  files <- tempfile(fileext = c(".csv", ".csv"))
  port <- httpuv::randomPort()
  serve <- function() {
    run <- function(...) shiny::runApp(mixchoice::tasting_app(...))
    callr::r_bg(run, list(plan, files[[1]], port = port), stdout = NULL, stderr = NULL)
  }
  server <- serve()
  on.exit(server$kill())
  tasters <- callr::process$new("python3", c("bench/run_tasters.py", port, 40, p$pause, files[[2]]))
  while (tasters$is_alive() && (!file.exists(files[[1]]) || length(readLines(files[[1]])) < 400)) {
    Sys.sleep(0.05)
  }
  server$kill()
  server <- serve()
  tasters$wait(300000)
  confirmed <- read.csv(files[[2]])
  answers <- read_choices(files[[1]], model, plan)
  found <- nrow(merge(answers[answers$chosen == 1, ], confirmed))
  list(
    `median wait s` = median(confirmed$wait), `95% s` = quantile(confirmed$wait, 0.95),
    `longest s` = max(confirmed$wait), confirmed = nrow(confirmed),
    lost = nrow(confirmed) - found, extra = sum(answers$chosen) - found
  )
}
