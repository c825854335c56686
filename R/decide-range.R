# The best products for people who differ, and how well they serve them.

# A product suits a person if its utility is less than this far below that of their own best blend.
suiting_shortfall <- 0.5

check_products <- function(products, fit, targets, call) {
  products <- check_count(products, max = max_segments, call = call)
  if (products > 1 && !is.null(targets)) {
    abort(c(
      "A target or a desirability is the same for everyone, so it has one best product.",
      i = "For a range, optimise the fit to choices, and put the other responses in
           {.arg subject_to}."
    ), call)
  }
  most <- fit_population(fit)$most_products %||% 1
  if (products > most && most == 1 && misses_differences(fit)) {
    abort(c(
      "{.arg products} is {products}, but {.arg fit} has one surface, although its people differ.",
      i = fit_kind(fit)$differences_cure
    ), call)
  }
  if (products > most) {
    abort(c(
      "{.arg products} is {products}, but everyone in {.arg fit} has {if (most > 1) paste('one of',
       most, 'best blends') else 'the same best blend'}.",
      i = if (most == 1) fit_kind(fit)$differences_cure
    ), call)
  }
  products
}

# The extra elements of an optimum for a fit in which people differ.
range_elements <- function(decision, people, found, level, call) {
  shares <- matrix(found$shares, decision$products)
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
  if (is.null(people$classes)) {
    return(elements)
  }
  own <- apply(people$classes, 1, function(beta) find_best(decision, t(beta), call)$points)
  c(elements, list(
    segments = `rownames<-`(mixture_table(own, decision$surface$model$region), names(people$sizes)),
    served = data.frame(
      share = people$sizes, product = as.integer(found$favourites), shortfall = found$shortfalls
    )
  ))
}
