# Balanced serving orders. These functions draw from R's generator, under a seed that the caller
# sets.

# A row for each option in serving order, with its recipe. Nobody gets more than `most` sets.
served_cups <- function(design, n_respondents, most, seed, call) {
  is_choice <- design_response(design)$is_choice
  n_alts <- design_alts(design)
  trials <- ordered_sets(design, n_respondents, most, seed, call)
  options <- if (is_choice) option_table(design) else as.data.frame(design)
  n_options <- nrow(options) / design_sets(design)
  orders <- rbind(ordered_alternatives(trials, design, call), if (n_options > n_alts) n_options)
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

# A Williams design has this many orders: a Latin square, and for an odd `n` its mirror image too.
williams_period <- function(n) {
  n * (1 + (n %% 2 == 1 && n > 1))
}

# Some of its orders, numbered from one, in a column each.
williams_columns <- function(n, numbers) {
  places <- seq_len(n) - 1
  first <- ifelse(places %% 2 == 1, (places + 1) / 2, -places / 2)
  orders <- outer(first, numbers - 1, `+`) %% n + 1
  orders[, numbers > n] <- orders[n:1, numbers > n]
  orders
}

# An order of `n` items for each of `n_people`. Each whole design labels the items anew.
williams_orders <- function(n, n_people) {
  period <- williams_period(n)
  designs <- split(seq_len(n_people), (seq_len(n_people) - 1) %/% period)
  orders <- lapply(designs, function(people) {
    sample.int(n)[williams_columns(n, seq_along(people))]
  })
  matrix(unlist(orders, use.names = FALSE), n)
}

# A column for each trial, with the order of its alternatives. Each set goes through the orders of a
# Williams design, one Latin square after the other. Within a square, a trial takes the order that
# the set has had least in this place, so that position and fatigue are not confounded. Ties go to
# the order whose first sample has least often followed the previous sample, and then to the one
# that this person has had least.
ordered_alternatives <- function(trials, design, call) {
  n <- design_alts(design)
  n_sets <- design_sets(design)
  if (n == 1) {
    return(matrix(1L, 1, nrow(trials)))
  }
  check_memory((n_sets * n)^2 + 2 * n * n_sets * max(trials$trial), "design", call)
  period <- williams_period(n)
  orders <- williams_columns(n, seq_len(period))
  left <- rep(list(integer()), n_sets)
  n_served <- integer(n_sets)
  in_place <- array(0L, c(period, n_sets, max(trials$trial)))
  followed <- matrix(0L, n_sets * n, n_sets * n + 1)
  picks <- integer(nrow(trials))
  sets <- trials$set
  places <- trials$trial
  for (k in seq_along(picks)) {
    set <- sets[[k]]
    if (places[[k]] == 1) {
      previous <- ncol(followed)
      own <- integer(period)
    }
    open <- if (length(left[[set]]) > 0) left[[set]] else n_served[[set]] %% period + seq_len(n)
    firsts <- (set - 1) * n + orders[1, open]
    cost <- in_place[open, set, places[[k]]] + followed[firsts, previous] / 4 + own[open] / 16
    best <- which.min(cost + stats::runif(length(open)) / 32)
    pick <- picks[[k]] <- open[[best]]
    left[[set]] <- open[-best]
    n_served[[set]] <- n_served[[set]] + 1L
    in_place[pick, set, places[[k]]] <- in_place[pick, set, places[[k]]] + 1L
    followed[firsts[[best]], previous] <- followed[firsts[[best]], previous] + 1L
    own[[pick]] <- own[[pick]] + 1L
    previous <- (set - 1) * n + orders[n, pick]
  }
  orders[, picks, drop = FALSE]
}
