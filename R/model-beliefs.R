# What is believed about a smooth surface before any data. docs/methods.md explains each part.

# A row for each hyperparameter, in the engine's order, with its median and the standard deviation
# of its logarithm or logit. Choices are in utilities, and measurements in their standard deviation.
# A design takes one kernel at the medians, so its amplitudes are about the root mean squares.
smooth_beliefs <- function(use) {
  table <- rbind(
    linear = c(design = 1.5, choice = 1.3, choice_sd = 0.6, measured = 1.3, measured_sd = 1),
    quadratic = c(1.8, 1.3, 0.7, 1.3, 1.2),
    bumps = c(0.8, 0.45, 1, 0.6, 1.4),
    length = c(0.45, 0.5, 0.5, 0.6, 0.7),
    single = c(0.5, 0.35, 1, 0.3, 1.5),
    single_length = c(0.4, 0.45, 0.6, 0.5, 0.8),
    warp = c(0.5, 0.5, 2, 0.3, 2.5),
    roundness = c(0.3, 0.5, 2, 0.5, 4),
    noise = c(1, 1, 0, 0.15, 2),
    strength = c(1, 1, 0.35, 1, 0.6)
  )
  list(
    medians = table[, use], sds = if (use == "design") 0 * table[, use] else table[, paste0(use, "_sd")],
    level = 3, dome = if (use == "measured") 0 else 3, dome_sd = 2, current = 1
  )
}

# As HyperpriorArgs in the binding. `sd` multiplies the whole surface, and `peak` is from read_peak().
hyperprior_args <- function(beliefs, sd = 1, peak = NULL) {
  amplitudes <- c("linear", "quadratic", "bumps", "single")
  beliefs$medians[amplitudes] <- sd * beliefs$medians[amplitudes]
  scaled <- c("level", "dome", "dome_sd", "current")
  beliefs[scaled] <- lapply(beliefs[scaled], `*`, sd)
  c(beliefs, peak)
}
