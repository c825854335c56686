# What the column `chosen` can hold. Each kind of answer has:
#
# read(table, column, arg, call)    a number for each row, which is 0 where nothing was marked
# faults(values, set, ties)         for each possible fault, the rows that have it
# choices(values)                   the answer as a sequence of choices. Each `picked` row is chosen
#                                   from the rows whose `turn` is no earlier than its own. It has a
#                                   `weight`, and is `reversed` if it was picked as the worst
# draw(values, set, utility)        simulated answers with as many choices as the real ones

answer_kinds <- function() {
  list(
    choice = list(
      read = function(...) as.double(read_marks(...)),
      faults = function(values, set, ties) {
        fault <- paste0(
          "is a second choice in its set. Keep one choice, or clear the set if you cannot tell",
          if (max(tabulate(set)) == 2) ". If ties were allowed, use `ties = TRUE`", "."
        )
        with_repeat_hint(stats::setNames(list(nth_in_set(values == 1, set) > 1 + ties), fault))
      },
      choices = function(values) new_choices(values == 1),
      draw = function(values, set, utility) as.integer(random_ranks(set, utility) == 1)
    ),
    count = list(
      read = read_whole_numbers, faults = function(values, set, ties) list(),
      choices = function(values) new_choices(values > 0, weight = values),
      draw = random_counts
    ),
    rank = list(
      read = read_ranks,
      faults = function(values, set, ties) {
        fault <- "has a rank above the size of its set. Correct the rank, or add the missing rows."
        c(
          stats::setNames(list(values > tabulate(set)[set]), fault),
          if (ties) tied_rank_faults(values, set) else strict_rank_faults(values, set)
        )
      },
      choices = function(values) new_choices(values > 0, ifelse(values > 0, values, Inf)),
      draw = function(values, set, utility) {
        ranks <- random_ranks(set, utility)
        ranks * (ranks <= tabulate(set[values > 0], max(set))[set])
      }
    ),
    best_worst = list(
      read = read_best_worst,
      faults = function(values, set, ties) {
        with_repeat_hint(list(
          `is a second best in its set.` = nth_in_set(values == 1, set) > 1,
          `is a second worst in its set.` = nth_in_set(values == -1, set) > 1
        ))
      },
      choices = function(values) {
        new_choices(values != 0, c(2, Inf, 1)[values + 2], reversed = values == -1)
      },
      draw = function(values, set, utility) {
        best <- random_ranks(set, utility) == 1
        best - (random_ranks(set, ifelse(best, -Inf, -utility)) == 1)
      }
    )
  )
}

check_kind <- function(answer, ties, model, call) {
  answer <- check_choice(answer, names(answer_kinds()), call = call)
  plain <- answer == names(answer_kinds())[[1]]
  tied_ranks <- check_flag(ties, call = call) && answer == "rank"
  if (ties && !tied_ranks && (!plain || model$no_choice)) {
    abort(
      "{.arg ties} is for plain choices between two mixtures, without a none option, or for ranks.",
      call
    )
  }
  own <- list(name = answer, plain = plain, ties = ties && plain, tied_ranks = tied_ranks)
  c(answer_kinds()[[answer]], own)
}

# Equal ranks may be written as 1, 1, 3 or as 1, 1, 2 or as 1.5, 1.5, 3. This converts them to the
# first form.
lowest_ranks <- function(values, set) {
  place <- order(set, values)
  nth <- nth_in_set(values[place] > 0, set[place])
  tie <- set[place] * (2 * max(values) + 1) + 2 * values[place]
  nth[match(tie, tie)][order(place)]
}

# A skipped rank may be that of a row which is missing or blank. It cannot be where all `n` options
# of a set have a rank, so there only the order counts.
ranks_by_order <- function(values, set, n) {
  is_whole <- tabulate(set[values >= 1 & values <= n], max(set)) == n
  ifelse(is_whole[set], lowest_ranks(values, set), values)
}

# For faults that also arise when several people's answers are taken for one set, or when rows are
# duplicated.
with_repeat_hint <- function(faults) {
  hint <- "Check that the column `respondent` is not missing, and that no row was entered twice."
  stats::setNames(faults, paste(names(faults), hint))
}

strict_rank_faults <- function(values, set) {
  place <- order(set, values)
  expected <- nth_in_set(values[place] > 0, set[place])[order(place)]
  repeats <- "repeats a rank in its set. To allow equal ranks, use `ties = TRUE`."
  skips <- "skips a rank. Rank 1, 2, ... and leave any others blank."
  c(
    with_repeat_hint(stats::setNames(list(lowest_ranks(values, set) != expected), repeats)),
    stats::setNames(list(values != expected), skips)
  )
}

# A blank counts as below every rank, so the ranks that are given must begin at the top.
tied_rank_faults <- function(values, set) {
  lowest <- lowest_ranks(values, set)
  n_equal <- stats::ave(lowest, set, lowest, FUN = length)
  dense <- stats::ave(lowest, set, FUN = function(own) match(own, sort(unique(c(0, own)))) - 1)
  is_off <- function(expected) rowsum(1 * (values > 0 & values != expected), set)[set] > 0
  fault <- paste(
    "is in a set that skips a rank. Write ties as 1, 1, 3 or 1, 1, 2 or 1.5, 1.5, 3, and leave",
    "only the last places blank."
  )
  skips <- is_off(lowest) & is_off(dense) & is_off(lowest + (n_equal - 1) / 2)
  stats::setNames(list(skips), fault)
}

new_choices <- function(picked, turn = 1, weight = 1, reversed = FALSE) {
  choices <- list(picked = picked, turn = turn, weight = weight, reversed = reversed)
  lapply(choices, rep_len, length(picked))
}

# Numbers the marked rows 1, 2, ... within each set, and gives 0 for the others. The rows must be
# sorted by set.
nth_in_set <- function(marked, set) {
  so_far <- cumsum(marked)
  marked * (so_far - (so_far - marked)[match(set, set)])
}

# Ranking the utilities plus Gumbel errors is equivalent to a sequence of logit choices.
random_ranks <- function(set, utility) {
  place <- order(set, log(stats::rexp(length(set))) - utility)
  nth_in_set(rep(TRUE, length(set)), set[place])[order(place)]
}

random_counts <- function(values, set, utility) {
  draw <- function(rows) {
    stats::rmultinom(1, sum(values[rows]), exp(utility[rows] - max(utility[rows])))
  }
  unlist(lapply(split(seq_along(set), set), draw), use.names = FALSE)
}

# Reads a column by passing its distinct values to `meaning()` as lower-case text. A value for which
# that returns NA is refused, with `cure` as the advice. The message also names any rows whose value
# is `barred`.
read_cells <- function(table, column, meaning, cure, arg, call, barred = NULL) {
  x <- table[[column]]
  kinds <- if (is.atomic(x) && is.null(dim(x))) unique(x) else "?"
  text <- if (is.numeric(kinds)) sprintf("%.15g", kinds) else as.character(kinds)
  text <- sub("^(-?[0-9]+)[.,]00?$", "\\1", tolower(trim(text)))
  values <- meaning(replace(text, is.na(text) | text == "na", ""))
  if (anyNA(values)) {
    row <- match(kinds[is.na(values)][1], x, 1)
    abort(c(
      "{place_of(table, row)}Row {row_number(table, row)} of {.arg {arg}} has
       {.val {as.vector(kinds[is.na(values)][1])}} for {.val {names(table)[[column]]}}.",
      other_places(table, which(x %in% kinds[values %in% c(NA, barred)]), row), i = cure
    ), call)
  }
  values[match(x, kinds)]
}

# With the words that spreadsheets have for TRUE and FALSE in other languages.
yes_words <- c(
  "1", "true", "t", "yes", "y", "x", "\u00d7", "\u2713", "\u2714", "wahr", "vrai", "verdadero",
  "verdadeiro", "vero", "waar", "sant", "sand", "sann", "tosi", "prawda", "pravda", "igaz",
  "do\u011fru", "\u0438\u0441\u0442\u0438\u043d\u0430", "ja", "oui", "si", "s\u00ed",
  "s\u00ec", "sim"
)
no_words <- c(
  "0", "false", "f", "no", "n", "", "falsch", "faux", "falso", "onwaar", "falskt", "falsk", "usann",
  "ep\u00e4tosi", "fa\u0142sz", "nepravda", "hamis", "yanl\u0131\u015f", "yanli\u015f",
  "\u043b\u043e\u0436\u044c", "nein", "non", "nee", "nej", "nei", "n\u00e3o"
)

read_marks <- function(table, column, arg, call) {
  meaning <- function(text) {
    text <- sub("^([01])[.,]0+$", "\\1", text)
    ifelse(text %in% yes_words, TRUE, ifelse(text %in% no_words, FALSE, NA))
  }
  cure <- "Use 1 or 0, TRUE or FALSE, yes or no, or x or blank. For tallies, ranks, or best and
           worst, say so in {.arg answer}."
  read_cells(table, column, meaning, cure, arg, call)
}

read_whole_numbers <- function(table, column, arg, call) {
  meaning <- function(text) as.double(ifelse(grepl("^[0-9]{0,9}$", text), paste0(0, text), NA))
  cure <- "Give a whole number without a separator for thousands, or leave it blank."
  read_cells(table, column, meaning, cure, arg, call)
}

read_ranks <- function(table, column, arg, call) {
  meaning <- function(text) {
    is_rank <- grepl("^([0-9]{0,9}|[0-9]{1,9}[.,]50?)$", text)
    as.double(ifelse(is_rank, paste0(0, chartr(",", ".", text)), NA))
  }
  cure <- "Give a whole number without a separator for thousands, or leave it blank."
  read_cells(table, column, meaning, cure, arg, call)
}

read_best_worst <- function(table, column, arg, call) {
  words <- c("1", "best", "b", "most", "-1", "worst", "w", "least", "0", "")
  meaning <- function(text) rep(c(1, -1, 0), c(4, 4, 2))[match(text, words)]
  read_cells(table, column, meaning, "Use 1 or best, -1 or worst, and 0 or blank.", arg, call)
}
