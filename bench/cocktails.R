# A real panel, where the R package SensoMineR is installed: 100 consumers who rated 16 cocktails.

# lintr does not follow source(), which brings the helpers of the other measurements.
# nolint start: object_usage_linter.

real_panels <- list(
  `real panel: 60 people` = function() list(n = 60),
  `real panel: 15 people` = function() list(n = 15)
)

# Each of 100 panels is drawn from the consumers with replacement, so the truth is the mean rating
# of them all. Three cocktails whose recipe is not repeated are left out of each fit. Their error is
# a root mean square, and the `flat` one is that of the mean of all the panel's ratings.
measure_real_panel <- function(p) {
  public <- new.env()
  utils::data("cocktail", package = "SensoMineR", envir = public)
  ratings <- as.matrix(public$hedo.cocktail)
  blends <- public$compo.cocktail / rowSums(public$compo.cocktail)
  model <- smooth_model(mixture_region(names(blends), sapply(blends, min), sapply(blends, max)))
  single <- which(!duplicated(blends) & !duplicated(blends, fromLast = TRUE))
  truth <- rowMeans(ratings)
  found <- in_parallel(100, function(k) {
    set.seed(k)
    left_out <- sample(single, 3)
    tasted <- seq_along(truth)[-left_out]
    sheet <- expand.grid(mixture = tasted, respondent = seq_len(p$n))
    sheet$rating <- c(ratings[tasted, sample(ncol(ratings), p$n, replace = TRUE)])
    fit <- fit_mixture(cbind(sheet, blends[sheet$mixture, ]), model, "rating")
    new <- suppressWarnings(predict(fit, blends, interval = "confidence"))
    holds <- new$lower < truth & truth < new$upper
    c(
      tasted = mean(holds[tasted]), left_out = mean(holds[left_out]),
      square = mean((new$utility - truth)[left_out]^2),
      flat = mean((mean(sheet$rating) - truth[left_out])^2)
    )
  })
  with(as.list(colMeans(found)), list(
    `covered %` = 100 * tasted, `left out, covered %` = 100 * left_out, error = sqrt(square),
    `flat error` = sqrt(flat)
  ))
}

# nolint end
