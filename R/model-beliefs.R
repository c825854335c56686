# The prior of a smooth model's Gaussian process. docs/smooth-methods.md explains it.

# A row for each hyperparameter, in the engine's order, with its prior median and the standard
# deviation of its logarithm or logit. Amplitudes are in units of utility for choices, and in
# standard deviations of the response for measurements. A design uses one fixed kernel, whose
# amplitudes are about the root mean squares of their priors for choices.
hyperparameters <- rbind(
  # The medians for a design, for choices and for measurements; then their standard deviations.
  linear = c(1.5, 1.3, 1.3, 0, 0.6, 1),
  quadratic = c(1.8, 1.3, 1.3, 0, 0.7, 1.2),
  bumps = c(0.8, 0.6, 0.7, 0, 0.25, 1.1),
  length = c(0.29, 0.5, 0.7, 0, 0.25, 0.7),
  single = c(0.5, 0.3, 0.3, 0, 0.65, 1.5),
  single_length = c(0.4, 0.4, 0.5, 0, 0.5, 0.8),
  warp = c(0.5, 0.5, 0.3, 0, 2, 2.5),
  roundness = c(0.3, 0.12, 0.6, 0, 1, 4),
  noise = c(1, 1, 0.15, 0, 0, 2),
  # `size` multiplies the whole surface. Choices seldom reveal a narrow peak directly, so a fit
  # learns how high one could be from the strength of preferences elsewhere in the region.
  size = c(1, 1, 1, 0, 0.65, 0),
  strength = c(1, 1, 1, 0, 0.28, 0.45)
) |> `colnames<-`(c("design", "choice", "measured", "design_sd", "choice_sd", "measured_sd"))

# `use` is "design" or a response.
smooth_beliefs <- function(use, region) {
  medians <- hyperparameters[, use]
  # The more ingredients there are, the closer together most blends lie.
  dimensions <- max(length(varying_ingredients(region)) - 1, 2)
  power <- c(design = 0, choice = 1, measured = 0.5)[[use]]
  medians[["length"]] <- medians[["length"]] * (2 / min(dimensions, 5))^power
  # With more than five ingredients the tested blends lie far apart, so higher peaks can go unseen
  # between them.
  power <- c(design = 0, choice = 0.8, measured = 0)[[use]]
  medians[["bumps"]] <- medians[["bumps"]] * (min(max(dimensions, 4), 8) / 4)^power
  sds <- hyperparameters[, paste0(use, "_sd")]
  # With over three ingredients the data are sparse. The prior then favours smaller curves in single
  # ingredients and rounder bumps, but is wide enough for the data to overrule it.
  if (use %in% "choice" && dimensions > 2) {
    medians[c("single", "roundness")] <- c(0.25, 0.3)
    sds[c("bumps", "single", "roundness")] <- c(0.3, 0.9, 2)
  }
  list(
    medians = medians, sds = sds, level = 3, current = 1,
    # Utility is expected to peak inside the region. A measured response is not.
    dome = c(design = 3, choice = 3, measured = 0)[[use]],
    dome_sd = c(design = 2, choice = 1.2, measured = 2)[[use]]
  )
}

# A measured response's `hyperprior`, for ratings by a panel. Liking has peaks as narrow as it has
# for choices, and they are lower against all the ratings' spread, which includes the raters'.
rated_hyperprior <- function(hyperprior, region) {
  hyperprior$medians[["bumps"]] <- hyperprior$medians[["bumps"]] / 2
  hyperprior$medians[["length"]] <- smooth_beliefs("choice", region)$medians[["length"]]
  hyperprior$sds[c("bumps", "length")] <- pmin(hyperprior$sds[c("bumps", "length")], c(0.7, 0.5))
  hyperprior
}

# For the log odds of a pass. A batch is often certain to pass on one side of an edge and to fail on
# the other, so the surface is steeper than liking. It need not peak inside the region.
pass_hyperprior <- function(region) {
  replace(hyperprior_args("choice", region, 4), c("dome", "level"), list(0, 3))
}

# The fields of HyperpriorArgs in the binding. `sd` multiplies the whole surface. `peak` has the
# user's guess at the `best` blend, and says which of its coordinates were `stated`.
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
