# A simulated drink whose sugar is to be cut, and parity worked out in plain R.

drink <- c("juice", "sugar", "water")
todays_drink <- data.frame(juice = 0.35, sugar = 0.35, water = 0.3)
drink_liking <- function(blends) -6 * ((blends$juice - 0.45)^2 + (blends$sugar - 0.27)^2)

# A quadratic fit to measurements, of which the last three are of any current product.
measured_drink <- function(current = todays_drink, sign = 1, sd = 0.05, seed = 1) {
  runs <- rbind(lattice_blends(6, drink), current, current, current)
  runs$y <- sign * (drink_liking(runs) + withr::with_seed(seed, rnorm(nrow(runs), sd = sd)))
  fit_mixture(runs, scheffe_model(drink, 2, current = current), "y")
}

# A fit of another response, which has these `rates` in the ingredients.
linear_drink <- function(rates = c(1, 2, 0), sd = 0.05) {
  runs <- measured_runs(lattice_blends(6, drink), function(x) drop(as.matrix(x) %*% rates), sd)
  fit_mixture(runs, scheffe_model(drink, 1), "y")
}

tasted_drink <- function(answer = "rank") {
  model <- smooth_model(drink, current = todays_drink)
  round <- next_round(
    model,
    n_batches = 14, n_cups = 8, n_respondents = 150, answer = answer, seed = 1
  )
  answers <- simulate_choices(round, drink_liking, seed = 1)
  if (answer == "rating") fit_mixture(answers, model, "rating") else fit_choices(answers, model)
}

# For measured_drink(), from lm(). The current product has a level of its own.
plain_parity <- function(fit, blends, margin, sign = 1) {
  terms <- function(x, is_current) {
    cbind(model.matrix(~ 0 + (juice + sugar + water)^2, x) * (1 - is_current), is_current)
  }
  plain <- lm(fit$data$y ~ 0 + terms(fit$data, rev(seq_len(nrow(fit$data))) <= 3))
  gaps <- sweep(terms(blends, 0), 2, terms(todays_drink, 1))
  se <- sqrt(rowSums((gaps %*% vcov(plain)) * gaps))
  unname(pt((sign * drop(gaps %*% coef(plain)) + margin) / se, plain$df.residual))
}
