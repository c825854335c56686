# The alternatives with the highest utility under given coefficients.

# Returns the best blend for each row of `betas`, as a column of `points`. `regrets` has the utility
# that is lost under each row by taking the first row's best blend instead.
optimum_points <- function(model, betas, call, response = "choice") {
  model <- present_model(model)
  args <- list(problem = problem_args(model, response, betas), threads = default_threads(call))
  find_optima("optimum", args, model$region, call)
}

# Runs a task whose `points` lie in this `region`.
find_optima <- function(task, args, region, call) {
  found <- run_engine(task, args, call, "Optimising")
  found$points <- exact_points(found$points, region)
  found
}

# For each ingredient and continuous variable, two quantiles over a table of optima.
optimum_intervals <- function(optima, region, level) {
  tails <- (1 + c(-1, 1) * level) / 2
  limits <- vapply(optima[numeric_names(region)], stats::quantile, tails, tails, names = FALSE)
  data.frame(lower = limits[1, ], upper = limits[2, ])
}

# Prints enough decimals to show two significant digits of an ingredient that stays below 0.01.
print_intervals <- function(intervals) {
  largest <- do.call(pmax, c(abs(intervals), na.rm = TRUE))
  digits <- ifelse(largest > float_noise, pmax(3, 1 - floor(log10(largest))), 3)
  print(format(round(intervals, max(digits)), scientific = FALSE))
}
