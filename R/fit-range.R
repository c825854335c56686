# The best products for people who differ, and how well they serve them.

# A product suits those who would lose less utility than this by taking it for their own best blend.
suiting_shortfall <- 0.5

check_products <- function(products, fit, call) {
  products <- check_count(products, max = max_segments, call = call)
  most <- if (is.null(fit$cov)) fit$tastes$n_segments %||% 1 else Inf
  if (products > most) {
    abort(c(
      "{.arg products} is {products}, but everyone in {.arg fit} has {if (most > 1) paste('one of',
       most, 'best blends') else 'the same best blend'}.",
      i = if (most == 1) "Fit with {.arg random} or {.arg segments} to see how people differ."
    ), call)
  }
  products
}

# As optimum_points(), with the `points` of all products for each draw in turn.
optimum_range <- function(model, draws, products, call, domain = NULL) {
  args <- list(
    problem = problem_args(model, "choice", draws), n_products = products,
    threads = default_threads(call)
  )
  find_optima("ranges", args, model, domain, call)
}

# What an optimum has beyond the usual where people differ.
range_elements <- function(fit, found, products, level, domain, call) {
  shares <- matrix(found$shares, products)
  if (any(shares[, 1] == 0)) {
    warn("Nobody prefers product {which(shares[, 1] == 0)}: fewer products serve everyone as well.")
  }
  limits <- apply(shares[, -1, drop = FALSE], 1, stats::quantile, (1 + c(-1, 1) * level) / 2)
  elements <- list(
    shares = data.frame(
      share = shares[, 1], lower = limits[1, ], upper = limits[2, ], row.names = NULL
    ),
    shortfall = sum(found$weights * found$shortfalls),
    suited = sum(found$weights[found$shortfalls < suiting_shortfall])
  )
  if (is.null(fit$segments)) {
    return(elements)
  }
  own <- apply(fit$segments, 1, function(x) optimum_points(fit$model, t(x), call, domain)$points)
  c(elements, list(
    segments = `rownames<-`(mixture_table(own, fit$model$region), names(fit$shares)),
    served = data.frame(
      share = fit$shares, product = as.integer(found$favourites), shortfall = found$shortfalls
    )
  ))
}
