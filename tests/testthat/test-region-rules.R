search <- function(model, n_sets, ..., criterion = "I") {
  rules <- design_rules(...)
  choice_design(model, 0.3, n_sets, 2, criterion, rules = rules, seed = 1, control = quickly())
}
oven <- function(heat) mixture_region(3, process = list(heat = heat))

test_that("blends have at most so many ingredients, and averages cover those", {
  design <- search(scheffe_model(5, 2), 20, max_ingredients = 2)
  expect_lte(max(colSums(design$mixtures > 0)), 2)
  along <- (1:200 - 0.5) / 200
  edges <- do.call(rbind, combn(5, 2, simplify = FALSE, function(pair) {
    outer(along, 1:5 == pair[[1]]) + outer(1 - along, 1:5 == pair[[2]])
  }))
  expect_equal(design$value, mean(prediction_variance(design, edges)), tolerance = 1e-4)
  expect_equal(mean(design_fds(design, seed = 1)$variance), design$value, tolerance = 0.02)
  expect_message(table <- compare_designs(search(design$model, 20), design), "max_ingredients")
  expect_equal(table$I[[2]], design$value)
  expect_gt(efficiency_bound(design), 0.7)
  becker <- search(becker_model(4, 2), 12, max_ingredients = 2, criterion = "best")
  expect_lte(max(colSums(becker$mixtures > 0)), 2)
})

test_that("a saturated design under a limit is the lattice", {
  rules <- design_rules(max_ingredients = 2)
  runs <- mixture_design(scheffe_model(7, 2), 28, "D", rules = rules, seed = 1, control = quickly())
  expect_equal(sort(runs$mixtures[runs$mixtures > 0]), rep(c(0.5, 1), c(42, 7)), tolerance = 1e-3)
})

test_that("a limit counts a group, and the ingredients that are always there", {
  model <- scheffe_model(mixture_region(5, c(x1 = 0.2), 0.6), 1)
  design <- search(model, 8, max_ingredients = 2, among = c("x1", "x2", "x3", "x4"), step = 0.1)
  expect_lte(max(colSums(design$mixtures[1:4, , ] > 0)), 2)
  expect_true(all(in_region(t(matrix(design$mixtures, 5)), model$region)))
  expect_refusal(search(model, 8, max_ingredients = 1), "no room")
  expect_refusal(search(model, 8, max_ingredients = 1, among = "salt"), "salt")
  expect_refusal(search(scheffe_model(mixture_region(3, 0.1), 1), 4, max_ingredients = 2), "every")
  expect_refusal(search(scheffe_model(3, 3), 9, max_ingredients = 2), "x1:x2:x3")
})

test_that("each ingredient and setting can have its own step", {
  region <- mixture_region(
    c("juice", "sugar", "acid"), c(0.7, 0.05, 0.001), c(1, 0.2, 0.01),
    process = list(heat = c(155, 200))
  )
  model <- scheffe_model(region, 1)
  table <- as.data.frame(search(model, 8, step = list(sugar = 0.01, acid = 0.001, heat = 10)))
  expect_true(all(table$sugar %in% (5:20 / 100) & table$acid %in% (1:10 / 1000)))
  expect_true(all(table$heat %in% seq(160, 200, 10)))
  expect_equal(rowSums(table[3:5]), rep(1, 16))
  every <- search(scheffe_model(3, 2), 8, step = c(x1 = 0.25))$mixtures
  expect_true(all(every %in% (0:4 / 4)))
  expect_refusal(search(model, 8, step = list(heat = 40)), "heat\\^2")
  expect_refusal(search(model, 8, step = list(salt = 0.1)), "salt")
  expect_refusal(search(scheffe_model(3, 1), 8, step = list(x1 = 0.3, x2 = 0.3, x3 = 0.3)), "total")
})

test_that("numeric levels are the only settings, and two of them have no square", {
  two <- scheffe_model(oven(process_levels(160, 200)), 1)
  expect_equal(model_terms(two), c("x1", "x2", "x1:heat", "x2:heat", "x3:heat"))
  three <- scheffe_model(oven(process_levels(160, 170, 200)), 1)
  design <- search(three, 10)
  expect_setequal(design$mixtures["heat", , ], c(160, 170, 200))
  expect_equal(moments_matrix(three, full = TRUE)["heat^2", "heat^2"], mean(c(1, 0.5, 1)^4) / 2)
  expect_refusal(prediction_variance(design, list(x1 = 1, x2 = 0, x3 = 0, heat = 180)), "160, 170")
  candidates <- merge(region_vertices(3), data.frame(heat = c(160, 200)))
  expect_refusal(
    search(scheffe_model(oven(c(160, 200)), 1), 9, candidates = candidates), "heat\\^2"
  )
})

test_that("a constant setting is the same within each set, and its lost terms are named", {
  for (heat in list(c(160, 200), process_levels(160, 180, 200))) {
    full <- scheffe_model(oven(heat), 2)
    expect_refusal(search(full, 12, constant = "heat"), "x3:heat, heat\\^2")
    model <- scheffe_model(oven(heat), terms = head(model_terms(full, TRUE), -2))
    heats <- search(model, 12, constant = "heat", max_recipes = 7)$mixtures["heat", , ]
    expect_identical(heats[1, ], heats[2, ])
    expect_gt(sd(heats), 10)
  }
  expect_refusal(search(model, 12, constant = "heat", max_mixtures = 12), "max_recipes")
  expect_refusal(search(model, 12, constant = "x1"), "process variables")
})

test_that("max_recipes counts recipes, whatever their settings", {
  model <- scheffe_model(oven(c(160, 200)), 2)
  for (step in list(NULL, 0.1)) {
    table <- as.data.frame(search(model, 16, max_recipes = 6, step = step))
    expect_equal(nrow(unique(table[3:5])), 6)
    expect_gt(nrow(unique(table[3:6])), 9)
  }
  expect_refusal(search(model, 16, max_recipes = 5), "at least 6")
})

test_that("a face that an equality or upper bounds squeeze to a point or a line can be the best", {
  best <- function(fit, most) {
    unlist(best_mixture(fit, 5, rules = design_rules(max_ingredients = most))$mixture)
  }
  expect_best <- function(found, blend) expect_equal(unname(found), blend, tolerance = 1e-3)
  equal <- mixture_region(letters[1:4], constraints = ~ a == b)
  expect_best(best(measured_fit(equal, 1, quote(4 * a + 0.1 * c)), 2), c(0.5, 0.5, 0, 0))
  capped <- mixture_region(letters[1:4], upper = c(a = 0.5, b = 0.5))
  truth <- quote(8 * a * b + 0.6 * d - 6 * (a + b) * (c + d))
  expect_best(best(measured_fit(capped, 2, truth), 2), c(0.5, 0.5, 0, 0))
  # Without d and e, c must be 0.4, while a and b share the rest along a line.
  line <- mixture_region(letters[1:5], upper = c(c = 0.4), constraints = ~ a + b <= 0.6)
  truth <- quote(9 * a * b + a + c - 9 * (d + e) * (a + b + c))
  expect_best(best(measured_fit(line, 2, truth), 3), c(16, 11, 18, 0, 0) / 45)
})

test_that("the best blend of two ingredients is that of a lattice, in random regions", {
  lattice <- plain_lattice(4, 20)
  lattice <- lattice[rowSums(lattice > 0) <= 2, ]
  for (seed in 1:12) {
    withr::local_seed(seed)
    upper <- sample(c(0.4, 0.5, 0.5, 0.6, 0.6), 4)
    slopes <- rnorm(4)
    truth <- bquote(drop(cbind(x1, x2, x3, x4) %*% .(slopes)))
    fit <- measured_fit(mixture_region(4, upper = upper), 1, truth)
    allowed <- lattice[colSums(t(lattice) > upper + 1e-9) == 0, ]
    found <- best_mixture(fit, 5, rules = design_rules(max_ingredients = 2))
    expect_equal(found$utility, max(predict(fit, allowed)$utility), tolerance = 1e-6)
  }
})

test_that("a search uses thin faces, and averages over them if there are no others", {
  two <- design_rules(max_ingredients = 2)
  halves <- scheffe_model(mixture_region(4, upper = 0.5), 1)
  design <- mixture_design(halves, 6, rules = two, seed = 1)
  x <- plain_mixtures(design)
  expect_setequal(apply(x > 0.25, 1, function(has) toString(which(has))), combn(4, 2, toString))
  expect_equal(design$value, mean(hat(x, intercept = FALSE)))

  equal <- mixture_region(letters[1:4], constraints = ~ a == b)
  model <- suppressMessages(scheffe_model(equal, 1))
  for (criterion in c("D", "I", "best")) {
    runs <- suppressMessages(mixture_design(model, 6, criterion, rules = two, seed = 1))
    expect_true(any(abs(runs$mixtures["a", , ] - 0.5) < 1e-9), label = criterion)
    expect_true(all(colSums(runs$mixtures[, 1, ] > 0) <= 2))
  }
})

test_that("thin faces are found among faces that are too many to triangulate", {
  region <- mixture_region(20, upper = c(rep(0.25, 4), rep(0.3, 16)))
  runs <- cbind(sample_region(region, 600, seed = 1), y = 0)
  pairs <- combn(4, 2)
  bonus <- rowSums(runs[pairs[1, ]] * runs[pairs[2, ]])
  runs$y <- 20 * bonus + rowSums(runs[5:20]) + withr::with_seed(1, rnorm(600, sd = 1e-4))
  terms <- c(region$ingredients, paste0("x", pairs[1, ], ":x", pairs[2, ]))
  fit <- fit_mixture(runs, scheffe_model(region, terms = terms), "y")
  best <- suppressWarnings(best_mixture(fit, 2, rules = design_rules(max_ingredients = 4)))
  expect_equal(unname(unlist(best$mixture)), rep(c(0.25, 0), c(4, 16)))
})

is_dosable <- function(table, least) {
  amounts <- t(table[names(least)])
  all(amounts == 0 | amounts >= least)
}

test_that("every kind of design leaves an ingredient out or has enough of it", {
  least <- c(x1 = 0.3, x3 = 0.6)
  model <- scheffe_model(4, 2)
  for (more in list(NULL, list(step = 0.05), list(max_ingredients = 2), list(max_mixtures = 11))) {
    rules <- do.call(design_rules, c(more, list(min_amount = least)))
    designs <- list(
      mixture_design(model, 14, rules = rules, n_starts = 2, seed = 1),
      choice_design(model, rep(0.5, 9), 12, rules = rules, n_starts = 2, seed = 1)
    )
    for (design in designs) {
      expect_true(is_dosable(as.data.frame(design), least))
      expect_true(is.finite(design$value))
    }
  }
})

test_that("a design with least amounts is as good as one from a fine list of allowed blends", {
  model <- scheffe_model(c("a", "b", "c"), 3)
  listed <- subset(lattice_blends(50), (a == 0 | a >= 0.6) & (b == 0 | b >= 0.1))
  search <- function(...) mixture_design(model, 9, "D", rules = design_rules(...), seed = 1)$value
  expect_lte(search(min_amount = c(a = 0.6, b = 0.1)), search(candidates = listed) + 1e-6)
})

test_that("a decision with least amounts beats a dense sample, in real amounts", {
  region <- mixture_region(c("a", "b", "c"), lower = c(0, 10, 0), total = 200)
  dense <- subset(200 * lattice_blends(200), b >= 10)
  least <- c(a = 50, b = 30, c = 70)
  allowed <- dense[apply(t(dense) < 1e-9 | t(dense) >= least - 1e-9, 2, all), ]
  for (seed in 1:6) {
    set.seed(seed)
    peak <- runif(2, 0, 70)
    fit <- simulated_fit(
      -((a - peak[1])^2 + (c - peak[2])^2) / 1e3, model = scheffe_model(region, 2),
      runs = dense[seq(1, nrow(dense), 211), ]
    )
    best <- suppressWarnings(best_mixture(fit, 30, rules = design_rules(min_amount = least)))
    expect_true(is_dosable(rbind(best$mixture, best$draws), least))
    expect_gte(best$utility, max(predict(fit, allowed)$utility) - 1e-6)
  }
})

test_that("a round obeys least amounts, also in the blends that it repeats", {
  fit <- simulated_fit(-(a - 0.2)^2 - (b - 0.3)^2, model = smooth_model(c("a", "b", "c")))
  least <- c(a = 0.3, b = 0.25)
  round <- next_round(fit, n_runs = 8, rules = design_rules(min_amount = least), seed = 1)
  expect_true(is_dosable(as.data.frame(round), least))
})

test_that("least amounts that cannot hold are refused", {
  search <- function(least, region = 3) {
    mixture_design(scheffe_model(region, 2), 8, rules = design_rules(min_amount = least), seed = 1)
  }
  expect_error(design_rules(min_amount = 0.1), "named vector")
  expect_error(design_rules(min_amount = c(x1 = -1)), "min_amount")
  expect_error(search(c(salt = 0.1)), "not among the ingredients")
  expect_error(search(c(x1 = 5)), "no blend has more than 1")
  expect_error(search(c(x1 = 0.6, x2 = 0.6)), "min_amount", class = "mixchoice_error")
  crowded <- mixture_region(3, lower = 0.1)
  expect_error(search(c(x1 = 0.6, x2 = 0.6), crowded), "min_amount", class = "mixchoice_error")
})

test_that("several families hold at once, in designs, averages, rounds and best blends", {
  names <- c("s1", "s2", "s3", "a1", "a2", "a3", "a4", "water")
  rules <- design_rules(max_ingredients = c(1, 2), among = list(names[1:3], names[4:7]))
  obeys <- function(x) all(rowSums(x[names[1:3]] > 0) <= 1 & rowSums(x[names[4:7]] > 0) <= 2)
  model <- scheffe_model(names, 1)
  design <- mixture_design(model, 12, rules = rules, n_starts = 2, seed = 1)
  expect_true(obeys(blends_of(design)))
  # Each of the 18 faces is a simplex of four ingredients.
  faces <- expand.grid(1:3, 1:6)
  moments <- Reduce(`+`, Map(function(sweet, acids) {
    has <- 1:8 %in% c(sweet, 3 + combn(4, 2)[, acids], 8)
    (outer(has, has) + diag(has)) / 20 / 18
  }, faces[[1]], faces[[2]]))
  expect_equal(design$value, sum(diag(solve(crossprod(as.matrix(blends_of(design))), moments))))

  ideal <- c(0.1, 0.2, 0.05, 0.1, 0.03, 0.15, 0.07, 0.3)
  runs <- measured_runs(sample_region(model$region, 80, seed = 1), dome_at(ideal), 1e-4)
  fit <- fit_mixture(runs, scheffe_model(names, 2), "y")
  best <- best_mixture(fit, 10, rules = rules)
  kept <- c(2, 4, 6, 8)
  nearest <- replace(numeric(8), kept, ideal[kept] + (1 - sum(ideal[kept])) / 4)
  expect_equal(unname(unlist(best$mixture)), nearest, tolerance = 0.01)
  expect_true(obeys(best$draws))
  expect_true(obeys(blends_of(next_round(fit, n_runs = 6, rules = rules, seed = 1))))
  expect_true(obeys(trade_off(fit, ~ s2 + a3, rules = rules, n_points = 5)$front))
  expect_match(format(rules), "1 ingredient of s1, s2, s3.*2 ingredients of a1")

  expect_refusal(design_rules(max_ingredients = 1:2, among = names), "as a list")
  expect_refusal(design_rules(max_ingredients = 1, among = list(names[1:3], names[3:5])), "overlap")
  expect_refusal(design_rules(max_ingredients = 1:3, among = list("a", "b")), "2 families")
})
