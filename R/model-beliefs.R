# What is believed about a smooth surface before any data. docs/methods.md explains each part.

# A row for each hyperparameter, in the engine's order: its median, and the standard deviation of
# its logarithm or logit. Choices are in utilities, and measurements in their standard deviation. A
# design takes one kernel, whose amplitudes are about the root mean squares of those for choices.
hyperparameters <- rbind(
  # The medians for a design, for choices and for measurements; then their standard deviations.
  linear = c(1.5, 1.3, 1.3, 0, 0.6, 1),
  quadratic = c(1.8, 1.3, 1.3, 0, 0.7, 1.2),
  bumps = c(0.8, 0.62, 0.7, 0, 0.45, 1.1),
  length = c(0.45, 0.45, 0.7, 0, 0.33, 0.7),
  single = c(0.5, 0.38, 0.3, 0, 0.7, 1.5),
  single_length = c(0.4, 0.4, 0.5, 0, 0.5, 0.8),
  warp = c(0.5, 0.5, 0.3, 0, 2, 2.5),
  roundness = c(0.3, 0.25, 0.5, 0, 1.5, 4),
  noise = c(1, 1, 0.15, 0, 0, 2),
  strength = c(1, 1, 1, 0, 0.35, 0.45)
) |> `colnames<-`(c("design", "choice", "measured", "design_sd", "choice_sd", "measured_sd"))

# `use` is "design" or a response.
smooth_beliefs <- function(use, region) {
  medians <- hyperparameters[, use]
  # The more ingredients there are, the closer together most blends lie.
  dimensions <- min(max(length(varying_ingredients(region)) - 1, 2), 6)
  medians[["length"]] <- medians[["length"]] * sqrt(2 / dimensions)
  list(
    medians = medians, sds = hyperparameters[, paste0(use, "_sd")], level = 3,
    # Liking is expected to peak inside the region. Nothing of the kind is expected of a
    # measurement.
    dome = c(design = 3, choice = 3, measured = 0)[[use]], dome_sd = 2, current = 1
  )
}

# As HyperpriorArgs in the binding. `sd` multiplies the whole surface, and `peak` has the `best`
# blend and which of its coordinates are `stated`.
hyperprior_args <- function(use, region, sd = 1, peak = NULL) {
  beliefs <- smooth_beliefs(use, region)
  if (!is.null(peak)) {
    beliefs$dome <- smooth_beliefs("design", region)$dome
  }
  amplitudes <- c("linear", "quadratic", "bumps", "single")
  beliefs$medians[amplitudes] <- sd * beliefs$medians[amplitudes]
  scaled <- c("level", "dome", "dome_sd", "current")
  beliefs[scaled] <- lapply(beliefs[scaled], `*`, sd)
  c(beliefs, peak)
}
