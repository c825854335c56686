# A model's terms. `powers` has a column for each term and a row for each ingredient and process
# variable; for a categorical one it holds a level's number. `blend` says how the ingredients
# combine.

blends <- c(product = 0, difference = 1, minimum = 2, ratio = 3, root = 4)

new_terms <- function(powers, blend = "product") {
  list(powers = powers, blend = rep_len(blend, ncol(powers)))
}

join_terms <- function(parts) {
  new_terms(do.call(cbind, lapply(parts, `[[`, "powers")), unlist(lapply(parts, `[[`, "blend")))
}

# The products of `size` different ingredients.
ingredient_terms <- function(region, size, blend = "product") {
  q <- length(region$ingredients)
  if (size <= q) {
    new_terms(utils::combn(q, size, tabulate, nbins = length(region_columns(region))), blend)
  }
}

# A column of powers for a continuous variable, and one for each level but the last of another.
setting_powers <- function(region, name) {
  variable <- region$process[[name]]
  outer(region_columns(region) == name, if (is.numeric(variable)) 1 else seq_along(variable[-1]))
}

cross_powers <- function(slow, fast) {
  slow[, rep(seq_len(ncol(slow)), each = ncol(fast)), drop = FALSE] + as.vector(fast)
}

# As in Becerra and Goos (2023): each variable with each ingredient, pairs of variables, squares.
process_terms <- function(region) {
  settings <- lapply(names(region$process), setting_powers, region = region)
  pairs <- if (length(settings) > 1) {
    utils::combn(settings, 2, function(two) cross_powers(two[[1]], two[[2]]), simplify = FALSE)
  }
  lapply(c(
    lapply(settings, cross_powers, ingredient_terms(region, 1)$powers),
    pairs,
    lapply(settings[vapply(region$process, is.numeric, NA)], `*`, 2)
  ), new_terms)
}

count_process_terms <- function(region) {
  widths <- vapply(region$process, function(x) if (is.numeric(x)) 1 else length(x) - 1, 1)
  squares <- sum(vapply(region$process, is.numeric, NA))
  sum(widths) * length(region$ingredients) + (sum(widths)^2 - sum(widths^2)) / 2 + squares
}

name_terms <- function(terms, region) {
  columns <- region_columns(region)
  vapply(seq_along(terms$blend), function(k) {
    used <- which(terms$powers[, k] > 0)
    factors <- unlist(Map(function(name, power) {
      levels <- region$process[[name]]
      if (is.character(levels)) {
        paste0(name, "[", levels[[power]], "]")
      } else {
        paste0(name, if (power > 1) paste0("^", power))
      }
    }, columns[used], terms$powers[used, k]))
    if (terms$blend[[k]] == "difference") {
      factors <- append(factors, paste0("(", factors[[1]], "-", factors[[2]], ")"), 2)
    }
    paste(factors, collapse = ":")
  }, "")
}

# Terms from their names. Products of several ingredients get `blend`.
parse_terms <- function(names, region, blend, call) {
  if (!is.character(names) || !length(names) %in% seq_len(max_terms) || anyNA(names)) {
    abort_must(names, "the names of 1 to 2,000 terms", "terms", call)
  }
  join_terms(lapply(names, parse_term, region, blend, call))
}

parse_term <- function(name, region, blend, call) {
  q <- length(region$ingredients)
  factors <- strsplit(enc2utf8(name), ":", fixed = TRUE)[[1]]
  pair <- region$ingredients[region$ingredients %in% factors]
  difference <- length(pair) == 2 & factors == paste0("(", pair[1], "-", pair[2], ")")
  parts <- lapply(factors[!difference], factor_powers, region = region)
  powers <- if (length(parts) > 0 && all(lengths(parts) > 0)) Reduce(cross_powers, parts)
  if (is.null(powers) || !is_supported(powers, parts, region, any(difference), blend)) {
    abort(c(
      "{.arg terms} has {.val {name}}, which is not a term that this model can have.",
      i = "Join names with colons, as {.fn model_terms} shows them: at most 3 ingredients, and any
           of the process variables. The names are {enumerate(region_columns(region))}."
    ), call)
  }
  several <- sum(powers[seq_len(q), 1]) > 1
  new_terms(powers, if (any(difference)) "difference" else if (several) blend else "product")
}

is_supported <- function(powers, parts, region, difference, blend) {
  mixture <- powers[seq_along(region$ingredients), 1]
  categorical <- region_columns(region) %in% names(Filter(is.character, region$process))
  uses <- Reduce(`+`, lapply(parts, function(part) part[, 1] > 0))
  all(
    sum(mixture) <= 3 - difference, powers[!categorical, 1] <= 3, uses[categorical] <= 1,
    blend == "product" || (max(mixture) <= 1 && !difference)
  )
}

# The powers that one factor of a term stands for; NULL if it is unknown.
factor_powers <- function(factor, region) {
  columns <- region_columns(region)
  single <- function(name) {
    if (name %in% region$ingredients) cbind(1 * (columns == name)) else setting_powers(region, name)
  }
  if (factor %in% columns) {
    return(single(factor))
  }
  for (name in columns[startsWith(factor, columns)]) {
    levels <- region$process[[name]]
    spelled <- if (is.character(levels)) paste0("[", levels[-length(levels)], "]") else c(
      "^1", "^2", "^3"
    )
    power <- match(factor, paste0(name, spelled))
    if (!is.na(power)) {
      return(power * single(name)[, 1, drop = FALSE])
    }
  }
  NULL
}

# The positions of the linear terms, with the last ingredient's last, if choices cannot tell all of
# them apart.
confounded_terms <- function(model) {
  linear <- match(model$region$ingredients, model$terms$name)
  if (!model$no_choice && !anyNA(linear)) linear
}

# The positions of the terms that a response can identify.
identified_terms <- function(model, response) {
  dropped <- if (response == "choice") utils::tail(confounded_terms(model), 1)
  setdiff(seq_along(model$terms$name), dropped)
}

n_terms <- function(model, response) {
  length(identified_terms(model, response))
}

term_names <- function(model, response) {
  model$terms$name[identified_terms(model, response)]
}
