# Simulated tasters and batches with the faults of real ones. The functions that draw use R's
# generator, under a seed that the caller sets.

check_faults <- function(batch_sd, taste_sd, position, carry_over, careless, call) {
  size <- function(x, arg, least = -1e6, most = 1e6) {
    if (!is_number(x) || x < least || x > most) {
      ends <- c(format_count(least), format_count(most))
      abort_must(x, paste("a number from", ends[[1]], "to", ends[[2]]), arg, call)
    }
    as.double(x)
  }
  list(
    batch_sd = size(batch_sd, "batch_sd", 0), taste_sd = size(taste_sd, "taste_sd", 0),
    position = size(position, "position"), carry_over = size(carry_over, "carry_over"),
    careless = size(careless, "careless", 0, 1)
  )
}

# `call` is also the frame whose arguments these are.
check_rater <- function(sigma, generosity, scale, answer, call) {
  given <- names(given_arguments(c("sigma", "generosity", "scale"), call))
  if (answer != "rating" && length(given) > 0) {
    abort("{.arg {given}} {?is/are} for ratings. Leave {?it/them} out.", call)
  }
  spread <- function(x, arg) {
    check_magnitude(check_positive(x, zero = TRUE, arg = arg, call = call), arg, call, 1e100)
  }
  list(
    sigma = spread(sigma, "sigma"), generosity = spread(generosity, "generosity"),
    scale = if (!is.null(scale)) sort(unname(check_rating_scale(scale, "scale", call)))
  )
}

# The table of answers to the `cups` of served_cups(), whose recipes have these utilities.
tasted_answers <- function(cups, utility, region, answer, faults, rater) {
  person <- cups$respondent
  is_careless <- stats::runif(max(person)) < faults$careless
  felt <- felt_utilities(cups, utility, region, answer == "rating", faults)
  cups$code <- NULL
  if (answer == "rating") {
    rating <- felt + stats::rnorm(max(person), sd = rater$generosity)[person]
    rating <- rating + stats::rnorm(length(felt), sd = rater$sigma)
    # A careless rater uses the scale as others do, whatever is in the cup.
    rating[is_careless[person]] <- rating[sample.int(length(rating), sum(is_careless[person]))]
    cups$rating <- on_scale(rating, rater$scale)
  } else {
    set <- combined_levels(person, cups$trial)
    drawn <- answer_kinds()[[answer]]$draw(rep(1, length(set)), set, felt * !is_careless[person])
    cups[c("chosen", "observation")] <- list(as.integer(drawn), set)
  }
  structure(
    cups,
    answer = if (answer %in% c("rank", "best_worst")) answer,
    careless = if (faults$careless > 0) which(is_careless)
  )
}

# Adds the batch's error, the taster's own slopes and the effects of the order.
felt_utilities <- function(cups, utility, region, is_rated, faults) {
  real <- which(!is.na(cups$mixture))
  cups <- cups[real, ]
  person <- cups$respondent
  served <- utility[real] + stats::rnorm(max(cups$mixture), sd = faults$batch_sd)[cups$mixture]
  amounts <- scale(as.matrix(cups[region$ingredients]), scale = FALSE) / region_room(region)
  slopes <- matrix(stats::rnorm(max(person) * ncol(amounts), sd = faults$taste_sd), max(person))
  before <- c(0, utils::head(stats::ave(served, cups$mixture) - mean(served), -1))
  is_first <- if (is_rated) !duplicated(person) else cups$position == 1
  felt <- served + rowSums(amounts * slopes[person, , drop = FALSE]) +
    faults$position * is_first + faults$carry_over * before * duplicated(person)
  replace(utility, real, felt)
}

# The nearest point of a scale, if there is one.
on_scale <- function(values, points) {
  if (is.null(points)) {
    return(values)
  }
  points[findInterval(values, utils::head(points, -1) + diff(points) / 2) + 1]
}
