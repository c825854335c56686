# Blinding codes.

# Numbers that stand for something in several countries: angles, days, emergencies and slang.
meaningful_codes <- c(
  102, 103, 104, 120, 135, 143, 180, 187, 246, 247, 250, 314, 357, 360, 365, 369, 401, 420, 468,
  501, 514, 520, 579, 720, 748, 786, 1024, 2048
)

# All codes with `n_digits` digits that are unlikely to suggest anything to a taster.
neutral_codes <- function(n_digits) {
  codes <- seq(10^(n_digits - 1), 10^n_digits - 1)
  text <- as.character(codes)
  digits <- outer(codes, 10^((n_digits - 1):0), `%/%`) %% 10
  steps <- digits[, -1] - digits[, -n_digits]
  is_run <- abs(rowSums(steps)) == n_digits - 1 & rowSums(abs(steps) != 1) == 0
  # Repeated digits, numbers that can be read upside down, unlucky or rude ones, and years.
  is_odd <- grepl("(.).*\\1|^[01689]+$|13|69|^(19|20)..$", text, perl = TRUE)
  as.integer(codes[!is_run & !is_odd & !codes %in% meaningful_codes])
}

# All codes of the `earlier` plans, and of those before them.
earlier_codes <- function(earlier, call) {
  plans <- if (rlang::is_bare_list(earlier)) earlier else if (!is.null(earlier)) list(earlier)
  codes <- lapply(plans, function(plan) {
    check_object(plan, "questionnaire", "a tasting plan, or a list of them", "earlier", call)
    c(plan$sheet$code, plan$earlier_codes)
  })
  sort(unique(as.integer(unlist(codes))))
}

# Adds a code to each cup. The second time that a respondent gets a mixture, it has its second code,
# and so on. The servings are counted in the order of the design, not of the tasting, so that an
# alternative has the same code for every respondent in a block.
with_codes <- function(cups, taken, call) {
  real <- which(!is.na(cups$mixture))
  real <- real[order(
    cups$respondent[real], cups$mixture[real], (cups$choice_set %||% cups$run)[real]
  )]
  nth <- sequence(
    rle(cups$respondent[real] * (max(cups$mixture[real]) + 1) + cups$mixture[real])$lengths
  )
  labels <- cups$mixture[real] * (max(nth) + 1) + nth
  n <- length(unique(labels))
  for (n_digits in 3:5) {
    free <- setdiff(neutral_codes(n_digits), taken)
    if (length(free) >= n) {
      labels <- match(labels, unique(labels))
      trials <- cups$respondent[real] * (max(cups$trial) + 1) + cups$trial[real]
      cups$code[real] <- distinct_codes(free[sample.int(length(free))], labels, trials)[labels]
      return(cups)
    }
  }
  abort("This plan needs {format_count(n)} codes, which is more than five digits give.", call)
}

# Reorders the `codes`, which `labels` index, so that the codes within one trial are not easily
# confused. They must differ in at least two digits, and not be permutations of each other. If codes
# are scarce, a few similar pairs may remain.
distinct_codes <- function(codes, labels, trials) {
  sets <- unique(lapply(split(labels, trials), sort))
  pairs <- do.call(cbind, lapply(sets[lengths(sets) > 1], utils::combn, 2))
  for (pass in seq_len(if (is.null(pairs)) 0 else 50)) {
    digits <- lapply(1:2, function(k) outer(codes[pairs[k, ]], 10^(0:4), `%/%`) %% 10)
    is_alike <- rowSums(digits[[1]] != digits[[2]]) < 2 |
      rowSums(10^digits[[1]] - 10^digits[[2]]) == 0
    for (label in unique(pairs[2, is_alike])) {
      other <- sample.int(length(codes), 1)
      codes[c(label, other)] <- codes[c(other, label)]
    }
  }
  codes
}

code_table <- function(sheet) {
  cups <- sheet[!is.na(sheet$code), c("code", "mixture")]
  table <- unique(cups[order(cups$mixture, cups$code), ])
  data.frame(table, servings = tabulate(match(cups$code, table$code)), row.names = NULL)
}
