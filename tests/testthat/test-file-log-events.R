test_that("voids without names do what their version of the app did", {
  withr::local_seed(1)
  for (k in seq_len(repetitions(1000, 100))) {
    state <- untouched_trial
    plain <- list(status = "open", answer = "")
    for (event in sample(c("answer", "void", "redo", "restore"), 12, TRUE)) {
      text <- if (event == "answer") as.character(runif(1)) else ""
      state <- next_state(state, event, text) %||% state
      if (event == "answer" && plain$status == "open") {
        plain <- list(status = "answered", answer = text)
      }
      plain$status <- switch(event,
        void = sub("answered", "void", plain$status), redo = "open",
        restore = if (nzchar(plain$answer)) "answered"
      ) %||% plain$status
    }
    expect_equal(trial_outcome(state), plain)
  }
})
