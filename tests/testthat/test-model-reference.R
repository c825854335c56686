region <- mixture_region(3, process = list(heat = c(4, 12), pack = c("can", "cup")))
model <- scheffe_model(region, 1)
table <- cbind(choice_set = rep(1:20, each = 2), sample_region(region, 40, seed = 1))
design <- as_choice_design(table, model, numeric(length(model_terms(model))))

test_that("a reference in percent is reported once, and stored as it was read", {
  criterion <- criterion_i(c(50, 30, 20))
  messages <- capture_messages(found <- choice_design(scheffe_model(3, 1), 1:2, 3, 2, criterion))
  expect_length(messages, 1)
  expect_equal(found$criterion$reference, c(0.5, 0.3, 0.2))
  expect_silent(capture.output(summary(found)))
})

test_that("a misspelt process variable in a reference is named", {
  mixture <- list(x1 = 0.3, x2 = 0.3, x3 = 0.4, pack = "can")
  score <- function(...) design_criteria(design, reference = c(mixture, ...))
  expect_caution(found <- score(warmth = 4), "warmth.*heat")
  expect_equal(found, score(heat = 8))
  expect_silent(score(heat = 4, note = "ours"))
  label <- resolve_reference(c(mixture, heat = 4, note = "ours"), model, "choice", NULL)$label
  expect_equal(label, "the mixture x1 0.3, x2 0.3, x3 0.4, heat 4, pack can")
})

test_that("the default is the last vertex only where that is in the region", {
  cut <- scheffe_model(mixture_region(3, upper = 0.8), 1)
  expect_identical(moments_matrix(cut, NULL), moments_matrix(cut, "average"))
  expect_identical(moments_matrix(cut, "last"), moments_matrix(cut, "x3"))
  expect_identical(moments_matrix(model), moments_matrix(model, "last"))
})

test_that("several designs share one reading of a reference", {
  for (verb in c(compare_designs, plot_designs)) {
    expect_length(capture_messages(verb(a = design, b = design, reference = c(50, 30, 20))), 1)
  }
  expect_silent(design_criteria(design, reference = as.data.frame(design)[1, 1:5]))
})
