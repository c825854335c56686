# The benchmark's studies with ordinary panels and batches, and its coverage of mean ratings.

source("bench/consumers.R")

# lintr does not follow source(), which brings the shapes and the helpers of smooth.R and rounds.R.
# nolint start: object_usage_linter.

# Unless a study says otherwise, it has 4 ingredients, and three rounds of 8 batches and 60 people.
panel_studies <- list(
  `panels: pairs` = function() list(answer = "choice", n_seeds = 40, rival = 5),
  `panels: rankings` = function() list(answer = "rank", n_seeds = 40),
  `panels: ratings` = function() list(answer = "rating", n_seeds = 40, rival = 5),
  `panels: pairs, 200 people` = function() list(answer = "choice", n = 200),
  `panels: rankings, 200 people` = function() list(answer = "rank", n = 200),
  `panels: ratings, 200 people` = function() list(answer = "rating", n = 200),
  `panels: ratings, 16 batches` = function() list(answer = "rating", m = 16, n_seeds = 15),
  `panels: pairs, 6 people` = function() list(answer = "choice", n = 6),
  `panels: pairs, 8 ingredients` = function() list(answer = "choice", q = 8, m = 16, n_seeds = 15),
  `panels: measured` = function() list(answer = "rating", n = 1),
  `panels: pairs, ideal` = function() list(answer = "choice", panel = ideal_panel),
  `panels: ratings, best on an edge` = function() list(answer = "rating", edge = TRUE)
)

# A single reading of each batch has noise of 0.1 beside the batch's own error.
tasted_round <- function(p, design, liking) {
  sheet <- tasting_plan(design, p$n, seed = 1)$sheet
  x <- sheet[design$model$region$ingredients]
  sheet[[if (p$answer == "rating") "rating" else "chosen"]] <- if (p$n == 1) {
    liking(x) + rnorm(nrow(x), sd = sqrt(p$panel$batch^2 + 0.1^2))
  } else {
    consumer_answers(sheet, x, liking(x), p$answer, p$panel)
  }
  sheet
}

plan_batches <- function(p, fit, seed, n = p$n) {
  next_round(fit, n_batches = p$m, n_cups = 8, n_respondents = n, answer = p$answer, seed = seed)
}

# The regret, its bound, and what the last round forecast.
panel_study <- function(p, design, liking, seed) {
  tables <- list()
  for (round in 1:3) {
    set.seed(10 * seed + round)
    tables[[round]] <- tasted_round(p, design, liking)
    fit <- if (p$answer == "rating") {
      fit_mixture(tables, design$model, "rating")
    } else {
      fit_choices(tables, design$model, answer = p$answer)
    }
    design <- if (round < 3) plan_batches(p, fit, seed) else design
  }
  best <- best_mixture(fit, n_draws = 500)
  c(
    regret = -liking(best$mixture), bound = unname(quantile(best$regret, 0.95)),
    forecast = design$forecast$after
  )
}

# The part of a surface where the first ingredient is over three eighths, stretched over the
# simplex. The best blend then mostly lacks that ingredient.
on_an_edge <- function(shape, q, seed) {
  liking <- simulated_liking(shape, q, seed)
  shifted <- function(x) {
    liking(proportions(as.matrix(x) + rep(c(0.6, 0), c(1, q - 1) * nrow(x)), 1))
  }
  cloud <- uniform_mixtures(20000, q)
  lack <- function(roots) -shifted(t(proportions(roots^2)))
  values <- shifted(cloud)
  top <- -optim(sqrt(cloud[which.max(values), ]), lack, method = "BFGS")$value
  function(x) 1.5 * (shifted(x) - top) / (top - mean(values))
}

measure_panels <- function(p) {
  p <- modifyList(list(q = 4, m = 8, n = 60, n_seeds = 25, panel = ordinary_panel, rival = 0), p)
  surfaces <- expand.grid(shape = names(shapes), seed = head(fresh_seeds, p$n_seeds))
  surface <- if (isTRUE(p$edge)) on_an_edge else simulated_liking
  likings <- Map(surface, as.character(surfaces$shape), p$q, surfaces$seed)
  firsts <- lapply(1:4, function(seed) {
    plan_batches(p, smooth_model(p$q), seed, if (p$n == 1) 50 else p$n)
  })
  ours <- in_parallel(nrow(surfaces), function(k) {
    suppressWarnings(panel_study(p, firsts[[1 + k %% 4]], likings[[k]], k))
  })
  theirs <- botorch_panels(p, head(likings, length(shapes) * p$rival))
  cbind(surfaces, ours, rival = theirs[seq_len(nrow(surfaces))])
}

# BoTorch's regrets, after a random first round. It gets four fixed pairs, or each batch's mean
# rating.
botorch_panels <- function(p, likings) {
  set.seed(1)
  cases <- seq_along(likings)
  found <- cbind(rep(cases, each = p$m), 0, uniform_mixtures(p$m * length(cases), p$q))
  sheet <- data.frame(respondent = rep(seq_len(p$n), each = p$m), trial = rep(1:4, each = 2))
  data <- NULL
  for (round in 1:3) {
    if (length(cases) == 0 || is.null(found)) {
      return(NA_real_)
    }
    data <- rbind(data, do.call(rbind, lapply(cases, function(k) {
      x <- found[found[, 1] == k, -(1:2)][sample(p$m), ]
      pairs <- matrix(seq_len(p$m), 2)
      sheet$mixture <- c(replicate(p$n, apply(pairs[, sample(4)], 2, sample)))
      cups <- x[sheet$mixture, ]
      answers <- consumer_answers(sheet, cups, likings[[k]](cups), p$answer, p$panel)
      totals <- rowsum(answers, sheet$mixture)
      cbind(k, totals / if (p$answer == "rating") p$n else 1, x)
    })))
    kind <- if (p$answer == "rating") "runs" else "pairs"
    found <- botorch_round(kind, if (round < 3) p$m else 0, data)
  }
  vapply(cases, function(k) -likings[[k]](found[k, -(1:2), drop = FALSE]), 1)
}

coverage_studies <- list(
  `panels: intervals, 60 people` = function() list(n = 60),
  `panels: intervals, 12 people` = function() list(n = 12)
)

# For each surface, the share of 95% intervals at 12 rated batches that hold the mean rating of
# 20,000 other people. The order effects are left out, since they are no part of that mean.
measure_coverage <- function(p) {
  surfaces <- expand.grid(shape = names(shapes), seed = fresh_seeds[1:25])
  model <- smooth_model(4)
  design <- plan_batches(list(m = 12, n = p$n, answer = "rating"), model, 1)
  blends <- as.data.frame(design)[model$region$ingredients]
  panel <- modifyList(ordinary_panel, list(first = 0, contrast = 0))
  everyone <- data.frame(respondent = rep(1:20000, each = 12), trial = 1, mixture = 1:12)
  in_parallel(nrow(surfaces), function(k) {
    liking <- simulated_liking(as.character(surfaces$shape[[k]]), 4, surfaces$seed[[k]])
    all <- consumer_answers(
      everyone, as.matrix(blends)[everyone$mixture, ], liking(blends), "rating",
      replace(panel, "batch", 0)
    )
    truth <- tapply(all, everyone$mixture, mean)
    sheet <- tasted_round(list(n = p$n, answer = "rating", panel = panel), design, liking)
    found <- predict(fit_mixture(sheet, model, "rating"), blends, interval = "confidence")
    with(found, c(covered = mean(lower < truth & truth < upper), width = mean(upper - lower)))
  })
}

# nolint end
