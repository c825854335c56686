# How likely each person's answers are if they paid attention, answered at random, or kept to one
# place.
#
# A *panel* has, for each row that counts, its `person`, its `rows` in the data, its `points` and
# its `scores` about the mean of its set or person. For each person it has their `labels`,
# `n_answers` and `same_place`. It also has:
#
# liking(surface, betas)   a column of utilities for each row of `betas`
# centred(values)          those columns about the mean of each set or person
# log_ratios(values)       for each column, each person's log-likelihood less that of random answers
# fixed_ratios             the same for always taking one place, which is called `fixed`
# clear                    the standard deviation of a clear taste
# column                   the column that names the people

choosing_panel <- function(fit, call) {
  answers <- stored_answers(fit, call)
  check_names_people(answers$labels$respondent, answers$kind$name != "count", call)
  person <- droplevels(answers$labels$respondent)
  set <- answers$observation
  choices <- weighted_choices(replace(answers, "weight", list(NULL)))
  options <- offered_options(choices, answers, fit$model)
  is_tie <- choices$is_tie[options$pick] | (is.na(options$row) & answers$kind$ties)
  options <- keep_options(options, !is_tie)
  pick <- unique(options$pick)
  sign <- 1 - 2 * choices$reversed
  log_ratios <- function(values) {
    values <- rbind(pmin(pmax(values, -30), 30), 0)
    rows <- replace(options$row, is.na(options$row), nrow(values))
    means <- rowsum(exp(sign[options$pick] * values[rows, , drop = FALSE]), options$pick, FALSE) /
      tabulate(options$pick)[pick]
    each <- sign[pick] * values[pick, , drop = FALSE] - log(means)
    # Someone who tied every pair has no picks.
    who <- c(as.integer(person)[pick], seq_len(nlevels(person)))
    rowsum(rbind(each, matrix(0, nlevels(person), ncol(each))), who)
  }
  centred <- function(values) without_effects(values, list(set))
  place <- tasting_places(fit, answers, call)
  is_top <- first_picks(answers) == 1
  tops <- table(person[is_top], place[is_top])
  scores <- if (answers$kind$name == "rank") {
    -replace(answers$chosen, answers$chosen == 0, max(answers$chosen) + 1)
  }
  list(
    person = as.integer(person), rows = answers$rows, labels = levels(person),
    points = answers$points[pmax(cumsum(!answers$none), 1), , drop = FALSE],
    scores = centred(scores %||% answers$chosen)[, 1],
    n_answers = tabulate(person[!duplicated(set)], nlevels(person)),
    same_place = apply(tops, 1, max) / rowSums(tops), centred = centred, log_ratios = log_ratios,
    liking = function(surface, betas) crossprod(row_terms(surface$model, answers, call), t(betas)),
    fixed_ratios = log_ratios(4 * cbind(outer(place, unique(place), `==`), place, -place)),
    fixed = "always the same place", clear = 1,
    column = names(fit$data)[[find_columns(fit$data, "respondent", "data", call)]]
  )
}

# The place of each option in its set, from one.
tasting_places <- function(fit, answers, call) {
  column <- find_columns(fit$data, "position", "data", call)
  given <- if (!is.na(column)) parse_numbers(fit$data[[column]][answers$rows])
  sorted <- order(answers$observation, given %||% seq_along(answers$rows))
  nth_in_set(rep(TRUE, length(sorted)), answers$observation)[order(sorted)]
}

# Each person's ratings have a mean and a variance of their own, which are integrated out.
rating_panel <- function(fit, call) {
  runs <- stored_runs(fit, call)
  check_names_people(runs$people, TRUE, call)
  person <- runs$people
  centred <- function(values) without_effects(values, list(person))
  scores <- centred(runs$y - order_shifts(fit, runs))[, 1]
  n <- tabulate(person)
  sigma <- sqrt(sum(centred(fit$residuals[runs$rows])^2) / sum(n - 1))
  sigma <- max(sigma, 0.05 * stats::sd(scores), float_noise * stats::sd(runs$y))
  log_density <- function(residuals) -(n + 1) / 2 * log(rowsum(residuals^2, person) + 2 * sigma^2)
  same <- as.vector(tapply(runs$y, person, function(y) max(tabulate(match(y, y))))) / n
  # The chance that someone who paid attention would give one rating throughout.
  repeated <- sum(proportions(tabulate(match(runs$y, runs$y)))^2)
  at <- engine_points(t(runs$points), fit$model)
  list(
    person = person, rows = runs$rows, labels = runs$person_labels, scores = scores, n_answers = n,
    points = runs$points, same_place = same, centred = centred,
    log_ratios = function(values) log_density(scores - centred(values)) - drop(log_density(scores)),
    liking = function(surface, betas) {
      t(model_utilities(surface$model, betas, at, NULL, call, "measured"))
    },
    fixed_ratios = cbind(ifelse(same == 1, -(n - 1) * log(min(2 * repeated, 1)), -50)),
    fixed = "always the same rating", clear = 0.8 * sigma, column = runs$person_column
  )
}

check_names_people <- function(people, is_individual, call) {
  if (!is_individual || length(unique(people)) < 2 || anyDuplicated(people) == 0) {
    abort(c(
      "{.arg fit} does not have several people's own answers, so there are no tasters to check.",
      i = "Fit a table with a column {.val respondent}, and several rows for each."
    ), call)
  }
}

# A column for each segment, with its liking of each row. A polynomial may be unable to fit several.
segment_likings <- function(fit, panel, call) {
  n <- length(panel$labels)
  changes <- list(fit, random = NULL, by = NULL, segments = seq_len(min(3, max(1, n %/% 6))))
  if (fit_answer(fit) != "rating") {
    changes[c("firth", "cluster", "correlated", "n_draws")] <- list(FALSE, FALSE, FALSE, NULL)
  }
  split <- if (is.null(fit$membership)) {
    tryCatch(quietly_read(do.call(stats::update, changes)), mixchoice_error = function(error) NULL)
  }
  surface <- fit_surface(split %||% fit)
  likings <- panel$liking(surface, do.call(rbind, segment_draws(surface$estimate)))
  structure(likings, n_parameters = count_coefficients(split %||% fit) / ncol(likings))
}

# The tastes that stand for a person's own, and the strengths with which they may follow a segment.
# Careless members weaken a segment's estimate, so none is below one.
n_own_tastes <- 128
strengths <- c(1, 1.3, 1.7)
# The log-likelihood by which some segment must beat chance, before random answers can be told
# apart.
least_gain <- 5

# A column of log-likelihood ratios for each kind of taster: each segment, `own`, `fixed` and
# `random`. The attribute `is_telling` says whether any segment beats chance.
taster_kinds <- function(panel, segments, call) {
  check_memory(6 * n_own_tastes * length(panel$person), "fit", call)
  spread <- function(values) sqrt(colMeans(panel$centred(values)^2))
  # A segment counts if its members do at least a fifth as well against chance as the average
  # person.
  ratios <- panel$log_ratios(segments)
  membership <- row_softmax(ratios)
  # Each fitted parameter gains about a half by chance, and as much again from who is put with it.
  totals <- colSums(membership * ratios) - attr(segments, "n_parameters")
  gains <- totals / pmax(colSums(membership), 1)
  least <- min(max(gains), sum(totals) / nrow(ratios) / 5)
  segments <- segments[, gains >= least, drop = FALSE]

  own <- own_tastes(panel$points)
  own <- sweep(own, 2, pmax(spread(own), float_noise), `/`)
  following <- apply(segments, 2, function(liking) {
    departures <- own[, seq_len(32)] * rep(c(0, 0.2, 0.4, 0.6), 8)[col(own[, seq_len(32)])]
    scaled <- outer(liking, rep_len(strengths, 32))
    row_log_mean(panel$log_ratios(scaled + departures * spread(cbind(liking))))
  })
  strong <- max(panel$clear, min(spread(segments)))
  lone <- cbind(strong * own, -strong * own, -segments[, rep(1, n_own_tastes / 8), drop = FALSE])
  kinds <- cbind(
    following, own = row_log_mean(panel$log_ratios(lone)), fixed = row_log_mean(panel$fixed_ratios),
    random = 0
  )
  structure(kinds, is_telling = max(totals) > least_gain)
}

# Random planes and domes, in a column each.
own_tastes <- function(points) {
  x <- scale(points)
  x <- x[, colSums(!is.finite(x)) == 0, drop = FALSE]
  shapes <- cbind(x, rowSums(x^2) / sqrt(2 * max(1, ncol(x))))
  with_own_seed(1, shapes %*% matrix(stats::rnorm(ncol(shapes) * n_own_tastes), ncol(shapes)))
}

row_softmax <- function(logs) {
  proportions(exp(logs - apply(logs, 1, max)), 1)
}

row_log_mean <- function(logs) {
  top <- apply(logs, 1, max)
  top + log(rowMeans(exp(logs - top)))
}

# Each person's chance of being of each kind, by the EM algorithm. The shares' prior is worth 20
# people.
kind_chances <- function(kinds) {
  n_segments <- ncol(kinds) - 3
  prior <- c(rep(16.5 / n_segments, n_segments), 1, 0.5, 2)
  shares <- prior
  if (!attr(kinds, "is_telling")) {
    kinds[, "random"] <- -Inf
  }
  for (step in seq_len(50)) {
    chances <- row_softmax(sweep(kinds, 2, log(shares), `+`))
    shares <- prior + colSums(chances)
    # Many random answers and a weak liking look alike, so at most a quarter are taken to be random.
    shares[["random"]] <- min(shares[["random"]], sum(shares[names(shares) != "random"]) / 3)
  }
  chances
}
