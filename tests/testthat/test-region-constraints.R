test_that("two regions from the literature have their known vertices", {
  flare <- region_vertices(flare_region())
  expect_equal(nrow(flare), 8)
  expect_equal(unlist(flare[1, ], use.names = FALSE), c(0.6, 0.27, 0.1, 0.03))
  region <- mixture_region(3, c(0.1, 0.1, 0), c(0.5, 0.7, 0.7), list(
    ~ 0.9 <= 0.85 * x1 + 0.9 * x2 + x3 & 0.85 * x1 + 0.9 * x2 + x3 <= 0.95, ~ 0.7 * x1 + x3 >= 0.4
  ))
  expect_equal(nrow(region_vertices(region)), 6)
  expect_equal(nrow(region_vertices(mixture_region(12, upper = 0.25))), choose(12, 4))
})

test_that("printing shows the bounds that can be reached", {
  expect_equal(flare_region()$reach["x2", ], c(lower = 0.1, upper = 0.47))
  expect_output(print(mixture_region(3, upper = 0.4)), "x1 +0.2 +0.4")
})

test_that("a constraint can be written in any linear way", {
  limit <- 0.9
  vertices <- function(...) {
    region_vertices(mixture_region(c("a", "b c", "d"), constraints = list(...)))
  }
  expected <- vertices(~ a + 2 * `b c` <= 0.9)
  expect_equal(vertices(~ limit > (4 * `b c` + a * 2) / 2), expected)
  expect_equal(vertices(~ -a + 0.9 >= sum(`b c`, `b c`)), expected)
})

test_that("what is not a linear constraint is refused by name", {
  region <- function(...) mixture_region(3, constraints = list(...), process = list(t = 0:1))
  expect_refusal(region(~ x1 * x2 <= 0.1), "not linear, because of `x1 \\* x2`")
  expect_refusal(region(~ x1 / x2 <= 2), "a <= 2 \\* b")
  expect_refusal(region(~ log(x1) >= -2), "`log\\(x1\\)`")
  expect_refusal(region(~ x1 + lime <= 1), "`lime` is neither")
  expect_refusal(region(~ x1 <= t), "process variables are not supported")
  expect_refusal(region(~ x1 + x2), "needs `<=`")
  expect_refusal(region("x1 <= 1"), "list of formulas")
})

test_that("an empty or flat region is refused with the bounds at fault", {
  expect_refusal(mixture_region(3, upper = 0.3), "empty.*x1 <= 0.3.*x2 <= 0.3.*x3 <= 0.3")
  expect_refusal(
    mixture_region(4, c(x1 = 0.3, x2 = 0.3), c(x3 = 0.9), ~ x1 + x2 <= 0.5),
    "meets `x1 >= 0.3`, `x2 >= 0.3`,? and `x1 \\+ x2 <= 0.5` together"
  )
  expect_refusal(mixture_region(3, 0.2, constraints = ~ x1 + x2 <= 0.4), "x2 >= 0.2.*no room")
})

test_that("moments of a constrained region match rejection sampling", {
  withr::local_seed(1)
  region <- mixture_region(4, upper = c(0.5, 0.6, 1, 0.3), constraints = ~ x1 + 2 * x2 >= 0.4)
  x <- proportions(matrix(rexp(1.6e6), ncol = 4), 1)
  inside <- x[, 1] <= 0.5 & x[, 2] <= 0.6 & x[, 4] <= 0.3 & x[, 1] + 2 * x[, 2] >= 0.4
  expected <- crossprod(plain_terms(x[inside, ], 3, full = TRUE)) / nrow(x) / 6
  found <- moments_matrix(scheffe_model(region, 3), full = TRUE)
  expect_lt(max(abs(found / expected - 1)), 0.02)
  expect_null(attr(found, "error"))
  expect_equal(
    colMeans(sample_region(region, 1e5)), colMeans(x[inside, ]), tolerance = 0.01,
    ignore_attr = TRUE
  )
})

test_that("numerical moments state an accuracy that they have", {
  model <- scheffe_model(mixture_region(12, upper = 0.2), 1)
  moments <- moments_matrix(model, full = TRUE)
  volume <- sum((-1)^(0:4) * choose(12, 0:4) * (1 - 0.2 * 0:4)^11) / factorial(11)
  expect_lt(abs(sum(moments) / volume - 1), 4 * attr(moments, "error")[["volume"]])
  expect_output(print(model), "numerical, with standard errors")
})

test_that("a thin region scores as the wide region that it is a scaled copy of", {
  # These upper bounds cut an upside-down simplex of side 0.003 out of the middle.
  narrow <- mixture_region(3, upper = 1 / 3 + 1e-3)
  design <- mixture_design(scheffe_model(narrow, 3), 7, "D", seed = 1)
  inverted <- (1 / 3 + 1e-3 - as.data.frame(design)[-1]) / 3e-3
  wide <- suppressMessages(as_mixture_design(round(inverted, 6), scheffe_model(3, 3)))
  best <- mixture_design(scheffe_model(3, 3), 7, "D", seed = 1)
  expect_equal(design_criteria(wide)$D, best$value, tolerance = 1e-4)
  expect_equal(
    design_criteria(design)$average_variance, design_criteria(wide)$average_variance,
    tolerance = 1e-3
  )
})

test_that("searches on faces and corners match brute force over the vertices", {
  region <- flare_region()
  vertices <- as.matrix(to_pseudo(region_vertices(region), region))
  best <- max(combn(8, 4, function(rows) abs(det(vertices[rows, ]))))
  for (method in c("auto", "exchange")) {
    design <- mixture_design(
      scheffe_model(region, 1), 4, "D", seed = 1, control = search_control(method)
    )
    expect_equal(design$value, -log(best) / 2, tolerance = 1e-8)
  }
})

test_that("designs for random polytopes are feasible", {
  withr::local_seed(1)
  for (case in 1:12) {
    q <- 3 + case %% 3
    centre <- proportions(runif(q) + 0.2)
    weights <- rnorm(q)
    limit <- sum(weights * centre) + 0.02
    products <- Map(function(w, name) call("*", w, as.name(name)), weights, paste0("x", seq_len(q)))
    cut <- eval(bquote(~ .(as.call(c(quote(sum), products))) <= limit))
    region <- mixture_region(q, centre * runif(q), pmin(1, centre + runif(q, 0.01, 0.3)), cut)
    model <- scheffe_model(region, 2)
    r <- length(model_terms(model))
    control <- search_control(c("auto", "exchange")[[1 + case %% 2]])
    x <- matrix(as.array(choice_design(model, rnorm(r), r + 2, n_starts = 1, control = control)), q)
    expect_true(all(x >= region$lower & x <= region$upper))
    expect_lt(max(weights %*% x - limit, abs(colSums(x) - 1)), 1e-11)
  }
})

test_that("the reference becomes the average where the last vertex is cut off", {
  withr::local_options(width = 200)
  design <- choice_design(scheffe_model(flare_region(), 1), 1:3, 4, seed = 1)
  expect_output(print(design), "average utility .the x4 vertex is outside the region")
  expect_equal(design$value, design_criteria(design, reference = "average")$I)
})

test_that("imported rows must meet the constraints, give or take rounding", {
  model <- scheffe_model(mixture_region(3, constraints = ~ x1 <= 2 * x2), 1)
  expect_refusal(as_mixture_design(diag(3), model), "Row 1 .* breaks `x1 <= 2 \\* x2`")
  expect_message(design <- as_mixture_design(c(0.67, 0.33, 0), model), "moved")
  expect_equal(as.vector(as.array(design)), c(2, 1, 0) / 3)
})

test_that("a constraint in percent, which can never bind, is pointed out", {
  expect_caution(mixture_region(3, constraints = ~ x1 + x2 <= 80), "not percentages")
  expect_silent(mixture_region(3, constraints = list(~ x1 + x2 <= 1, ~ x3 >= 0)))
  expect_silent(mixture_region(3, constraints = ~ 2 * x1 + 3 * x2 + x3 <= 5))
})

test_that("Snee and Marquardt's screening design is found among the vertices", {
  region <- mixture_region(
    8, c(0.1, 0.05, 0, 0, 0.1, 0.05, 0, 0), c(0.45, 0.5, 0.1, 0.1, 0.6, 0.2, 0.05, 0.05)
  )
  design <- mixture_design(scheffe_model(region, 1, "proportion"), 16, "D", seed = 1)
  expect_gt(log(det(crossprod(plain_mixtures(design)))), -16.769)
})

# A random expression in a, b and `c d`. Unless it is `linear`, it may hold anything.
random_expression <- function(depth, linear = TRUE) {
  pick <- function(...) sample(list(...), 1)[[1]]
  number <- function() round(runif(1, 0.2, 3), 1)
  inner <- function() random_expression(depth - 1, linear)
  if (depth == 0) {
    odd <- if (!linear) pick(0, NA, Inf, 1e308, "a", "{a}", TRUE, quote(lime), quote(1:2))
    return(pick(quote(a), quote(b), quote(`c d`), number(), odd %||% quote(a)))
  }
  if (!linear && runif(1) < 0.3) {
    name <- pick("*", "/", "^", "-", "(", "I", "sum", "log", "<=", "&")
    return(as.call(c(as.name(name), replicate(sample(3, 1), inner(), FALSE))))
  }
  switch(sample(8, 1),
    call("+", inner(), inner()), call("-", inner(), inner()), call("-", inner()),
    call("*", number(), inner()), call("*", inner(), number()), call("/", inner(), number()),
    call(pick("(", "I"), inner()), call("sum", inner(), inner(), inner())
  )
}

test_that("a random linear constraint admits the mixtures for which R finds it true", {
  withr::local_seed(1)
  blends <- sample_region(c("a", "b", "c d"), 30, seed = 1)
  value <- function(expr, table) {
    apply(table, 1, function(row) as.double(eval(expr, as.list(row))))
  }
  for (k in 1:60) {
    total <- sample(c(1, 100, 250), 1)
    sides <- list(random_expression(3), random_expression(2))
    gap <- function(table) value(sides[[1]], table) - value(sides[[2]], table)
    gaps <- gap(total * blends)
    if (sd(gaps) < 1e-6) next
    operator <- sample(c("<=", "<", ">=", ">", "==", "=="), 1)
    limit <- median(gaps)
    formula <- eval(call("~", call(operator, sides[[1]], call("+", sides[[2]], limit))))
    region <- mixture_region(names(blends), constraints = formula, total = total)
    if (operator == "==") {
      expect_equal(gap(region_vertices(region)), c(limit, limit), ignore_attr = TRUE)
    } else {
      expected <- match.fun(operator)(gaps, limit)
      expect_equal(in_region(total * as.matrix(blends), region), expected, ignore_attr = TRUE)
    }
  }
})

test_that("any comparison gives a region that meets it, or the package's own error", {
  withr::local_seed(2)
  n_read <- 0
  for (k in seq_len(repetitions(200, 50))) {
    operator <- sample(c("<=", ">=", "==", "!="), 1, prob = c(3, 3, 3, 1))
    sides <- replicate(2, random_expression(sample(0:2, 1), linear = FALSE), FALSE)
    formula <- eval(call("~", as.call(c(as.name(operator), sides))))
    region <- tryCatch(
      suppressWarnings(mixture_region(c("a", "b", "c d"), constraints = formula)),
      mixchoice_error = function(error) NULL
    )
    if (is.null(region)) next
    n_read <- n_read + 1
    gaps <- apply(region_vertices(region), 1, function(row) {
      eval(sides[[1]], as.list(row)) - eval(sides[[2]], as.list(row))
    })
    excess <- switch(operator, `<=` = gaps, `>=` = -gaps, `==` = abs(gaps))
    expect_lt(max(excess), 1e-8, label = deparse1(formula))
  }
  expect_gt(n_read, repetitions(20, 5))
})
