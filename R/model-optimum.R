# The alternatives with the highest utility under given coefficients.

# The best `points`, one column for each row of `betas`, and the `regrets` of taking the first.
optimum_points <- function(model, betas, call, domain = NULL) {
  find_optima("optimum", list(problem = problem_args(model, "choice", betas)), model, domain, call)
}

# A `domain` has another `region` to look in, and any `steps` or `candidates`.
find_optima <- function(task, args, model, domain, call) {
  region <- domain$region %||% model$region
  args$domain <- if (!is.null(domain)) domain_args(domain)
  found <- tryCatch(
    run_engine(task, args, call, if (interactive()) "Optimising"),
    mixchoice_empty = function(error) {
      abort("No blend in whole steps of {.arg step} has the total and meets every limit.", call)
    }
  )
  found$points <- exact_on_menu(exact_points(found$points, region), domain$steps, domain$candidates)
  found
}

# As DomainArgs in the binding. Candidates have NA for the settings that they leave free.
domain_args <- function(domain) {
  region <- domain$region
  candidates <- domain$candidates
  free <- NULL
  if (anyNA(candidates)) {
    free <- is.na(candidates[, 1])
    candidates[free, ] <- none_point(region)[free]
    free <- which(free[is_coordinate(region)]) - 1
  }
  list(
    region = region_args(region), menu = menu_args(domain$steps, candidates, region),
    free_settings = free
  )
}

# For each ingredient and continuous variable, two quantiles over a table of optima.
optimum_intervals <- function(optima, region, level) {
  tails <- (1 + c(-1, 1) * level) / 2
  limits <- vapply(optima[numeric_names(region)], stats::quantile, tails, tails, names = FALSE)
  data.frame(lower = limits[1, ], upper = limits[2, ])
}

# Two significant digits are kept of an ingredient that never reaches 0.01.
print_intervals <- function(intervals) {
  largest <- do.call(pmax, c(abs(intervals), na.rm = TRUE))
  digits <- ifelse(largest > float_noise, pmax(3, 1 - floor(log10(largest))), 3)
  print(format(round(intervals, max(digits)), scientific = FALSE))
}
