# Rules on what one block may hold: settings that it shares, and a limit on its recipes.

# The rules with `per_block` as process variables alone, since one recipe is a limit of one.
resolve_block_rules <- function(rules, region, call) {
  settings <- names(region$process)
  what <- "the process variables and \"recipe\""
  check_known(rules$per_block, union(settings, "recipe"), "per_block", what, call)
  is_one <- length(setdiff(rules$per_block, settings)) > 0
  shared <- intersect(rules$per_block, settings)
  list(
    per_block = if (length(shared) > 0) shared,
    max_per_block = if (is_one) 1L else rules$max_per_block
  )
}

# Fixed effects of blocks would absorb whatever a block shares, so whole plots are random.
job_block_sd <- function(job) {
  rules <- job$rule_args
  has_plots <- !is.null(rules$per_block) || identical(rules$max_per_block, 1L)
  job$block_sd %||% if (has_plots && job_response(job)$block_effects) job$plot_sd %||% 1
}

# `rules` is from resolve_rules().
check_block_rules <- function(rules, job, call) {
  given <- block_rule_names(job$rules)
  if (length(given) == 0) {
    return(invisible())
  }
  if (job$n_blocks == 1) {
    abort("{.arg {given[[1]]}} is a rule for each block, so give {.arg n_blocks} too.", call)
  }
  check_block_rules_agree(rules, given, job, call)
  if (is.null(rules$max_per_block)) {
    return(invisible())
  }
  model <- job_model(job)
  varying <- setdiff(names(model$region$process), c(rules$per_block, rules$constant))
  least <- if (length(varying) > 0) 1 + (job$n_alts > 1 && !model$no_choice) else job$n_alts
  if (rules$max_per_block < least) {
    abort(c(
      "A block needs at least {least} recipes, for its choices to compare them.",
      i = "Use {.code max_per_block = {least}} or more, without {.code per_block = \"recipe\"}."
    ), call)
  }
  if (!is.null(model$current) && rules$max_per_block == 1) {
    abort(c(
      "One recipe for each block cannot go with a current product, which has its own settings.",
      i = "Leave {.arg current} out of the model, or use {.code max_per_block = 2}."
    ), call)
  }
  needed <- max(vapply(job$scenarios, function(scenario) recipes_needed(scenario$model), 1))
  why <- paste("The model needs", needed, "recipes, and a block has at most", rules$max_per_block)
  least <- ceiling(
    (needed - nrow(unique(t(fixed_points(rules, model$region))))) / rules$max_per_block
  )
  check_at_least(job$n_blocks, least, "n_blocks", paste0(why, "."), call)
}

check_block_rules_agree <- function(rules, given, job, call) {
  cures <- c(
    max_mixtures = "Use {.arg max_recipes}.",
    max_distinct_sets = "Leave it out, or limit the recipes with {.arg max_recipes}."
  )
  if (length(job_model(job)$region$process) == 0) {
    cures <- cures[-1]
  }
  for (arg in intersect(names(cures), names(Filter(length, rules)))) {
    abort(c("{.arg {given[[1]]}} cannot go with {.arg {arg}}.", i = cures[[arg]]), call)
  }
  if (!is.null(rules$per_block) && !is.null(rules$fixed_alternative)) {
    abort(c(
      "{.arg per_block} cannot go with a {.arg fixed_alternative} or a current product in
       every set.",
      x = "Every block would have that alternative's setting.",
      i = "Put it in {.arg fixed_sets}."
    ), call)
  }
}

# New sets take their settings, and perhaps their recipes, from the fixed sets in their block. So
# those have to be ones that a new set may have.
check_fixed_can_share <- function(job, call) {
  rules <- job$rule_args
  n_fixed <- count_fixed_sets(job)
  shares <- job$blocks[seq_len(n_fixed)] %in% utils::tail(job$blocks, job$n_sets - n_fixed)
  if (!has_block_rules(rules) || !any(shares)) {
    return(invisible())
  }
  model <- job_model(job)
  region <- ruled_model(model, job$rules)$region
  points <- matrix(rules$fixed_sets[, , shares], nrow(rules$fixed_sets))
  rownames(points) <- region_columns(region)
  allows <- function(name) {
    values <- points[name, ]
    all(vapply(values, allows_value, NA, region = region, name = name))
  }
  usable <- is.null(rules$max_per_block) | is_current(points, model) |
    (holds_points(region, t(points), float_noise) & meets_limit(points, region))
  if (!all(usable, vapply(rules$per_block, allows, NA))) {
    abort(c(
      "A fixed {job_response(job)$unit} shares a block with new ones, but has a setting or a recipe
       that those may not have.",
      i = "Give {.arg fixed_sets} a column {.field block}, and let {.arg n_blocks} exceed its
           blocks."
    ), call)
  }
}

refuse_too_few_blocks <- function(job, call) {
  given <- block_rule_names(job$rules)
  if (length(given) > 0) {
    abort(c(
      "No design in {job$n_blocks} blocks was found that obeys {.arg {given}} and estimates
       the model.",
      i = "Terms in what a block shares are told apart only between blocks. Raise {.arg n_blocks} or
           any {.arg max_per_block}, or leave some {.arg terms} out."
    ), call)
  }
}
