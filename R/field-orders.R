# Balanced serving orders. These functions draw from R's generator, under a seed that the caller
# sets.

# A row for each option in serving order, with its recipe. No respondent gets more than `most` sets.
served_cups <- function(design, n_respondents, most, seed, call) {
  is_choice <- design_response(design)$is_choice
  n_alts <- design_alts(design)
  is_planned <- !is.null(design$servings)
  sets_of <- if (is_planned) planned_sets else ordered_sets
  trials <- sets_of(design, n_respondents, most, seed, call)
  options <- if (is_choice) option_table(design) else as.data.frame(design)
  n_options <- nrow(options) / design_sets(design)
  options$mixture <- NULL
  orders <- if (is_planned) {
    matrix(seq_len(n_options), n_options, nrow(trials))
  } else {
    rbind(ordered_alternatives(trials, design, call), if (n_options > n_alts) n_options)
  }
  cups <- take_rows(trials, rep(seq_len(nrow(trials)), each = n_options))
  cups$position <- if (is_choice) rep(seq_len(n_options), nrow(trials)) else cups$trial

  # Mixtures that count as one are made once, so they get the same recipe.
  columns <- region_columns(design$model$region)
  real <- which((seq_len(nrow(options)) - 1) %% n_options < n_alts)
  mixture <- replace(rep(NA_integer_, nrow(options)), real, mixture_numbers(design))
  options[real, columns] <- options[match(mixture[real], mixture), columns]
  labels <- seq_len(match(columns[[1]], names(options)) - 1)
  options <- list2DF(append(as.list(options), list(mixture = mixture), max(labels)))
  shown <- take_rows(options, (cups$set - 1) * n_options + as.vector(orders))
  cbind(cups[c("respondent", "trial", "position")], code = NA_integer_, shown)
}

# A row for each `trial` of each `respondent`, with its `set`.
ordered_sets <- function(design, n_respondents, most, seed, call) {
  blocks <- set_blocks(design)
  assign_sets(design, n_respondents, call) # Checks the numbers.
  block_of <- rep_len(seq_len(max(blocks)), n_respondents)
  orders <- vector("list", n_respondents)
  for (block in unique(block_of)) {
    sets <- which(blocks == block)
    n <- sum(block_of == block)
    places <- if (most >= length(sets)) {
      williams_orders(length(sets), n)
    } else {
      check_memory(3 * length(sets)^2, "design", call)
      args <- list(n_items = length(sets), size = most, n_people = n, seed = seed + block)
      matrix(run_engine("incomplete_blocks", args, call), most)
    }
    orders[block_of == block] <- split(sets[places], col(places))
  }
  n_missed <- length(blocks) - length(unique(unlist(orders)))
  if (n_missed > 0 && n_respondents >= max(blocks)) {
    warn(
      "With so few tasters, {n_missed} of the {design_response(design)$unit}s will not be served."
    )
  }
  data.frame(
    respondent = rep(seq_len(n_respondents), lengths(orders)), trial = sequence(lengths(orders)),
    set = unlist(orders)
  )
}

# The same for a round in batches, which has each person's order already.
planned_sets <- function(design, n_respondents, most, seed, call) {
  orders <- design$servings
  n <- nrow(orders) / design_alts(design)
  if (most < n) {
    abort(c(
      "Each person has {n} {design_response(design)$unit}s here, but the sittings allow only
       {most}.",
      i = "Leave {.arg n_sittings} out, or plan the round with a smaller {.arg n_cups}."
    ), call)
  }
  n_cups <- as.double(n_respondents) * nrow(orders)
  check_memory(3 * n_cups * (nrow(design$mixtures) + 10), "n_respondents", call)
  own <- rep_len(seq_len(ncol(orders)), n_respondents)
  if (length(unique(as.vector(orders[, unique(own)]))) < max(orders)) {
    warn("With so few tasters, some of the batches will not be served.")
  }
  sets <- if (design_response(design)$is_choice) matrix(seq_len(design_sets(design)), n) else orders
  data.frame(
    respondent = rep(seq_len(n_respondents), each = n), trial = seq_len(n),
    set = as.vector(sets[, own])
  )
}

# The number of orders in a Williams design for `n` items. It is one Latin square, together with its
# mirror image if `n` is odd.
williams_period <- function(n) {
  n * (1 + (n %% 2 == 1 && n > 1))
}

# The orders of a Williams design that have these `numbers`, counted from one, in a column each.
williams_columns <- function(n, numbers) {
  places <- seq_len(n) - 1
  first <- ifelse(places %% 2 == 1, (places + 1) / 2, -places / 2)
  orders <- outer(first, numbers - 1, `+`) %% n + 1
  orders[, numbers > n] <- orders[n:1, numbers > n]
  orders
}

# An order of `n` items for each of `n_people`. The items are relabelled at random for each
# replicate of the Williams design.
williams_orders <- function(n, n_people) {
  period <- williams_period(n)
  designs <- split(seq_len(n_people), (seq_len(n_people) - 1) %/% period)
  orders <- lapply(designs, function(people) {
    sample.int(n)[williams_columns(n, seq_along(people))]
  })
  matrix(unlist(orders, use.names = FALSE), n)
}

# A column for each trial, with the order of its alternatives. Each set goes through the orders of a
# Williams design, one Latin square after the other. Among the trials in which a set has the same
# place in the session, each alternative also comes first in turn, so that position and fatigue are
# not confounded. If several alternatives could still come first, the choice goes to the one that
# has least often followed the previous sample, and then to the one whose number this respondent has
# least often had first.
ordered_alternatives <- function(trials, design, call) {
  n <- design_alts(design)
  if (n == 1) {
    return(matrix(1L, 1, nrow(trials)))
  }
  n_samples <- design_sets(design) * n
  check_memory(n_samples^2 + 2 * n_samples * max(trials$trial), "design", call)
  orders <- williams_columns(n, seq_len(williams_period(n)))
  turn_in <- function(...) (stats::ave(trials$set, ..., FUN = seq_along) - 1) %/% n
  group_of <- function(...) match(paste(...), unique(paste(...)))
  square <- turn_in(trials$set)
  in_place <- turn_in(paste(trials$set, trials$trial))
  rota <- new_rota(group_of(trials$set, square), group_of(trials$set, trials$trial, in_place), n)
  # For each first sample, the order that begins with it: in the first square, and in any mirrored
  # one.
  starting <- apply(matrix(orders[1, ], n), 2, order)
  order_of <- function(k, first) {
    mirror <- square[k] %% ncol(starting)
    starting[cbind(first, mirror + 1)] + n * mirror
  }
  followed <- matrix(0L, n_samples, n_samples + 1)
  for (k in seq_len(nrow(trials))) {
    if (trials$trial[[k]] == 1) {
      previous <- n_samples + 1
      own <- integer(n)
    }
    open <- rota$open(k)
    offset <- (trials$set[[k]] - 1) * n
    cost <- followed[offset + open, previous] + own[open] / 4 + stats::runif(length(open)) / 8
    first <- open[[which.min(cost)]]
    rota$take(k, first)
    followed[offset + first, previous] <- followed[offset + first, previous] + 1L
    own[[first]] <- own[[first]] + 1L
    previous <- offset + orders[n, order_of(k, first)]
  }
  orders[, order_of(seq_len(nrow(trials)), rota$taken()), drop = FALSE]
}
