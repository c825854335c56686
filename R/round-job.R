# The job of a round's search: its scenarios, on the region that the decision allows.

# `size` is from check_round_size().
round_job <- function(fit, wanted, size, rules, seed, call) {
  decision <- c(apply_decision(wanted, fit, call), wanted["explore"])
  aim <- round_aim(decision)
  outlook <- if_limits_met(aim$outlook(decision, seed, call), decision, call)
  made <- made_blends(fit, call)
  listed <- aim$candidates(decision, outlook, made, rules, call)
  check_round_has_choice(listed, call)
  place <- round_place(decision, rules, listed, names(wanted[["at"]]), call)
  search <- round_kind(size)$search(fit, size, place$rules, call)
  scenarios <- aim$scenarios(decision, place$region, search, outlook, call)
  job <- new_job(
    scenarios, search$response, search$n_sets, search$n_alts, criterion_best(size$n_respondents),
    search$rules, search$n_blocks
  )
  job$effort <- "round"
  # An estimate from a few plots is often zero, and a plan should not rely on that.
  job$plot_sd <- min(max(whole_plot_sd(fit) * sqrt(search$repeats[[1]]), 1), 1000)
  job$earlier_recipes <- earlier_recipes_args(made, fit$model, place$region)
  if (search$links) with_links(job, aim$promising(decision, outlook, made, call), call) else job
}

check_round_has_choice <- function(candidates, call) {
  if (!is.null(candidates) && !anyNA(candidates) && nrow(unique(t(candidates))) == 1) {
    abort("The limits on this round leave only one blend, so there is nothing to compare.", call)
  }
}

# The `region` that the search moves in, and its `rules`. `fixed` names what `at` holds fixed.
round_place <- function(decision, rules, candidates, fixed, call) {
  region <- searched_domain(decision)$region
  region$earlier <- NULL
  if (is.list(rules$step)) {
    step <- rules$step[!names(rules$step) %in% fixed]
    rules["step"] <- list(if (length(step) > 0) step)
  }
  if (!is.null(candidates)) {
    region <- with_reach(region, call)
    rules <- rules %||% design_rules()
    listed <- mixture_table(with_all_settings(candidates, region, call), region)
    rules[c("step", presence_rules)] <- list(NULL)
    rules$candidates <- listed
    region[c("limit", "floors")] <- NULL
  }
  list(region = region, rules = rules)
}

# A search takes whole alternatives, so each recipe is listed at many values of its free settings.
with_all_settings <- function(candidates, region, call) {
  free <- is.na(candidates[, 1])
  if (!any(free)) {
    return(candidates)
  }
  values <- lapply(region$process[region_columns(region)[free]], function(variable) {
    steps <- if (is.numeric(variable)) seq(variable[[1]], variable[[2]], length.out = 21)
    allowed_values(variable) %||% steps %||% seq_along(variable)
  })
  n <- max(20, 4000 %/% ncol(candidates))
  settings <- if (prod(lengths(values)) <= n) {
    t(expand.grid(values))
  } else {
    pick <- function(x) x[sample.int(length(x), n, replace = TRUE)]
    with_own_seed(1, do.call(rbind, lapply(values, pick)))
  }
  listed <- candidates[, rep(seq_len(ncol(candidates)), each = ncol(settings)), drop = FALSE]
  listed[free, ] <- settings
  listed
}
