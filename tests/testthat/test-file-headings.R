id <- c(respondent = "ID")
wide <- function(picks, ids = 1:5, headings = NULL) {
  rbind(c("ID", paste0("Q", 1:6)), headings, cbind(ids, picks))
}
two_headings <- rbind(
  c("Response ID", rep("Which do you prefer?", 6)),
  sprintf("{\"ImportId\":\"%s\"}", c("_recordId", paste0("QID", 1:6)))
)

test_that("early respondents whose picks are words are kept, whatever stands above or below", {
  spellings <- list(
    c("Option 1", "Option 2"), c("Sample A", "Sample B"), c("Drink 1", "Drink 2"), c("A1", "A2"),
    c("AO01", "AO02"), c("Choice #1", "Choice #2"), c("Pair 1", "Pair 2"),
    c("\u00c9chantillon 1", "\u00c9chantillon 2")
  )
  for (words in spellings) {
    for (n_headings in 0:2) {
      # One of the first four people answers nothing.
      absent <- 2 + n_headings
      picks <- replace(spelt(words), row(true_picks) == absent, NA)
      cells <- wide(picks, paste0("judge_", letters[1:5]), two_headings[seq_len(n_headings), ])
      expect_equal(picks_of(read_quietly(cells, columns = id)), true_picks[-absent, ])
    }
  }
})

test_that("the only respondent who writes words is kept", {
  picks <- rbind(spelt(c("Option 1", "Option 2"))[1, ], true_picks[-1, ])
  for (ids in list(1:5, letters[1:5], c("a", 2:5))) {
    found <- expect_silent(read_cells_as_csv(wide(picks, ids), columns = id))
    expect_equal(picks_of(found)[match(ids, sort(ids)), ], true_picks)
  }
})

test_that("a first respondent with no picks is counted as such", {
  for (blank in c("NA", "N/A", "-99")) {
    found <- read_quietly(wide(rbind(blank, true_picks[-1, ]), letters[1:5]), columns = id)
    expect_equal(attr(found, "n_unanswered"), 6)
  }
})

test_that("a first respondent whose words are no picks is refused, not left out", {
  picks <- rbind("the left one", true_picks[-1, ])
  for (ids in list(1:5, paste0("P", 1:5))) {
    expect_refusal(read_cells_as_csv(wide(picks, ids), columns = id), "Row 2 .*the left one")
  }
  dated <- cbind(wide(picks, letters[1:5]), c("day", rep("2025-03-04", 5)))
  expect_refusal(read_cells_as_csv(dated, columns = id), "Row 2 .*the left one")
  expect_match(
    messages_of(read_cells_as_csv(wide(picks, letters[1:5]), columns = id)), "row 2.*ends sooner"
  )
})

test_that("titles that look like picks are headings, also above picks that are words", {
  picks <- spelt(c("Option 1", "Option 2"))
  for (heading in list(
    c("", paste("Pair", 1:6)), c("Who", paste("Tasting", 1:6)), c("Response ID", rep("Pick 1", 6)),
    c("Response ID", character(6)), c("Who", "Pair 1", rep("A or B", 5))
  )) {
    cells <- wide(picks, headings = heading)
    expect_message(found <- read_cells_as_csv(cells, columns = id), "row 2")
    expect_equal(picks_of(found), true_picks)
  }
})

test_that("headings that come again further down are left out", {
  cells <- wide(true_picks, headings = two_headings)
  expect_equal(picks_of(read_quietly(cells[c(1:5, 1:3, 6:8), ], columns = id)), true_picks)
})

test_that("first trials and options in words are kept, with or without a respondent", {
  sets <- c(paste("Set", 1:3), 4:6)
  trials <- rbind(c("choice_set", "alternative"), cbind(sets, paste("Option", true_picks[1, ])))
  found <- expect_silent(read_cells_as_csv(trials))
  expect_equal(found$alternative[found$chosen == 1], true_picks[1, ])
  expect_equal(picks_of(read_cells_as_csv(cbind(c("respondent", rep("P1", 6)), trials))),
               true_picks[1, , drop = FALSE])
  options <- data.frame(
    choice_set = rep(c("Set 1", "2"), each = 2), alternative = c("Option 1", "Option 2"),
    chosen = c("no", "yes", "yes", "no")
  )
  expect_equal(read_choices(options, pairs_model, six_pairs)$chosen, c(0, 1, 1, 0))
})

test_that("a first row with words for its recipe is not taken for units", {
  runs <- rbind(c("run", "x1", "x2", "x3"), c(1, "1 g", "0 g", "0 g"), cbind(2:4, diag(3)))
  expect_refusal(read_design(csv_of(runs), pairs_model), "Row 2 .*1 g")
  answers <- rbind(
    c("choice_set", "x1", "x2", "x3", "none", "chosen"), c(1, "-", "-", "-", 1, 1),
    c(1, 1, 0, 0, 0, 0), c(2, 0, 1, 0, 0, 1), c(2, "-", "-", "-", 1, 0)
  )
  found <- read_choices(csv_of(answers), scheffe_model(3, 1, no_choice = TRUE))
  expect_equal(found$none[found$chosen == 1], c(1, 0))
})
