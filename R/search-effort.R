# How hard each kind of search works. The engine's search/effort.rs spends a budget in proportion to
# the effort, by the size of the problem. Its limits on starts and kicks go with the square root.

# starts, work   the shares of search_control(effort =) that count the starts, and that they spend
# least          no share takes an effort below this, unless it is lower already
# tol            the least gain for which a descent goes on, in a search with stages or its own
# prior
search_efforts <- rbind(
  plain = c(starts = 1, work = 1, least = 0, tol = 2e-5),
  # The local optima of a regret are known only roughly.
  regret = c(0.6, 0.6, 0.04, 2e-4),
  # Local optima are costly to visit where people differ.
  tastes = c(0.35, 0.35, 0.04, 2e-5),
  tastes_regret = c(0.35, 0.35, 0.04, 2e-3),
  # A smooth model's terms are costly, and a design within a thousandth of the best is as good.
  smooth = c(1, 0.1, 0, 1e-3),
  # Ten times this improves a round's criterion by under 1%, and does not measurably cut its regret.
  round = c(0.1, 0.01, 0, 1e-3)
)

# A job may name its row.
effort_row <- function(job) {
  regret <- is_regret(job$criterion)
  job$effort %||% if (all_have_own_priors(job$scenarios)) {
    "smooth"
  } else if (any_tastes(job$scenarios)) {
    if (regret) "tastes_regret" else "tastes"
  } else {
    if (regret) "regret" else "plain"
  }
}

# The efforts for the `starts` and the `work`. Where people differ, the local optima of a regret
# differ less the more sets there are.
search_effort <- function(job, effort) {
  name <- effort_row(job)
  row <- search_efforts[name, ]
  cut <- if (name == "tastes_regret") min(1, (8 / job$n_sets)^2) else 1
  pmax(row[c("starts", "work")] * cut * effort, min(effort, row[["least"]]))
}

least_tol <- function(job) {
  search_efforts[effort_row(job), "tol"]
}
