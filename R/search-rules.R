#' Rules that make a design practical
#'
#' Any of these rules can be combined, except `step` with `candidates`, and `constant` with
#' `fixed_alternative` or `max_mixtures`. Under any rule, no set contains the same alternative
#' twice. Unless they come from a grid or a list of candidates, the alternatives of a set differ in
#' some ingredient or process variable by at least 2% of its range in the region. For a measured
#' response, read "run" for "set"; `fixed_alternative` and `constant` do not apply there.
#'
#' `max_mixtures`, `max_recipes`, `constant` and the rules for blocks need the default `method` of
#' [search_control()]. The rules for blocks cannot go with `max_distinct_sets`, nor with
#' `max_mixtures` if there are process variables. `per_block` cannot go with `fixed_alternative`.
#'
#' @param fixed_sets Choice sets that have already been run, in any form that [as_choice_design()]
#'   takes. They become the first sets of the design. They need not identify the model by themselves
#'   or obey the other rules, and may lie in the `earlier` region of [mixture_region()]. They count
#'   towards `n_sets`, `max_mixtures`, `max_recipes` and `max_distinct_sets`. Under the last three,
#'   any of their mixtures that are within 0.1% of each other are made equal.
#' @param fixed_alternative A mixture that is the first alternative of every new set. With process
#'   variables, give a named list. It may lie outside the region only if it is the model's `current`
#'   product.
#' @param step The spacing of a grid of amounts. With one number, such as 0.05, every ingredient
#'   that varies is a multiple of it, so it must divide the sum of those ingredients. A named list,
#'   such as `list(sugar = 0.01, heat = 10)`, gives steps to some ingredients and numeric process
#'   variables, and leaves the others continuous.
#' @param candidates A data frame or matrix of the only alternatives that may be used. A
#'   search takes time in proportion to their number, so a fine grid is quicker as a `step`.
#' @param max_mixtures The maximum number of different alternatives in the whole design. The same
#'   recipe at other settings of the process variables counts as another alternative.
#' @param max_distinct_sets The maximum number of different choice sets. The search decides how
#'   often each is replicated.
#' @param ... Must be empty.
#' @param max_ingredients The maximum number of ingredients in any one blend. Averages over the
#'   region and best blends then cover only the allowed blends, and for the I-criterion these are
#'   given a total volume of one. Candidates with more ingredients are left out.
#' @param among The ingredients that count towards `max_ingredients`. By default all do. For several
#'   families, such as sweeteners and acids, give a list of them, and a number for each in
#'   `max_ingredients`. No ingredient can be in two families.
#' @param constant The process variables that have the same value for all alternatives of a set.
#'   Without a none option, choices then cannot identify their main effects, so the model's `terms`
#'   must leave those out.
#' @param max_recipes The maximum number of different recipes. A recipe is the amounts of the
#'   ingredients alone, and may be served at any settings of the process variables.
#' @param min_amount A named vector, such as `c(salt = 0.5)`. Each of these ingredients is either
#'   absent or present in at least that amount, as when the equipment cannot dose less. A criterion
#'   still averages over the whole region.
#' @param per_block What is hard to change, and so stays the same within each of `n_blocks`: some
#'   process variables, or `"recipe"` if a batch is split between settings. For measurements this
#'   gives a split plot, whose whole plots are the blocks; see `block_sd` in [mixture_design()].
#'   For choices a block is a day, and the model's `terms` must be as for `constant`.
#' @param max_per_block The maximum number of different recipes in a block, such as a day's batches.
#' @return A `mixchoice_rules`, for [choice_design()], [mixture_design()] and [best_mixture()].
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' rules <- design_rules(max_mixtures = 7, step = 0.05)
#' choice_design(cocktail$model, cocktail$prior, n_sets = 8, rules = rules, n_starts = 2, seed = 1)
design_rules <- function(fixed_sets = NULL, fixed_alternative = NULL, step = NULL,
                         candidates = NULL, max_mixtures = NULL, max_distinct_sets = NULL, ...,
                         max_ingredients = NULL, among = NULL, constant = NULL,
                         max_recipes = NULL, min_amount = NULL, per_block = NULL,
                         max_per_block = NULL) {
  call <- current_env()
  check_dots_empty(...)
  if (!is.null(step) && !is.null(candidates)) {
    abort("Give {.arg step} or {.arg candidates}, not both.", call)
  }
  if (NROW(candidates) > max_candidates) {
    abort("{.arg candidates} can have a million rows at most. Try {.arg step} instead.", call)
  }
  check_design_like(fixed_sets, call = call)
  families <- check_families(max_ingredients, among, call)
  rules <- new_object(
    "rules",
    fixed_sets = fixed_sets,
    fixed_alternative = check_table(fixed_alternative),
    step = if (!is.null(step)) check_step(step, call),
    candidates = check_table(candidates),
    max_mixtures = if (!is.null(max_mixtures)) check_count(max_mixtures),
    max_distinct_sets = if (!is.null(max_distinct_sets)) check_count(max_distinct_sets),
    max_ingredients = families$most, among = families$among, constant = check_labels(constant),
    max_recipes = if (!is.null(max_recipes)) check_count(max_recipes)
  )
  rules$min_amount <- check_min_amount(min_amount, call)
  rules$per_block <- check_labels(per_block)
  rules$max_per_block <- if (!is.null(max_per_block)) check_count(max_per_block)
  rules
}

# `among` is a list only if there are several families.
check_families <- function(most, among, call) {
  if (!is.null(among) && is.null(most)) {
    abort("{.arg among} says what counts towards {.arg max_ingredients}, so give that too.", call)
  }
  count <- function(x) check_count(x, arg = "max_ingredients", call = call)
  if (!rlang::is_bare_list(among) || length(among) == 0) {
    if (is.numeric(most) && length(most) > 1) {
      abort(c(
        "{.arg max_ingredients} must be one number, or have one for each family in {.arg among}.",
        i = "Give the families as a list: {.code among = list(c(\"a\", \"b\"), c(\"c\", \"d\"))}."
      ), call)
    }
    return(list(most = if (!is.null(most)) count(most), among = check_labels(among, call = call)))
  }
  among <- lapply(among, function(names) check_labels(names %||% character(), "among", call))
  most <- vapply(per_family(most, among, call), count, 1L, USE.NAMES = FALSE)
  twice <- unlist(among)[duplicated(unlist(among))]
  if (length(twice) > 0) {
    abort(c(
      "The families in {.arg among} cannot overlap, but {.val {twice[[1]]}} is in two.",
      i = "For other rules on which ingredients go together, list the blends in {.arg candidates}."
    ), call)
  }
  list(most = most, among = if (length(among) == 1) among[[1]] else unname(among))
}

# One number holds for every family. Names, if both have them, say which number is whose.
per_family <- function(most, among, call) {
  if (!is.numeric(most) || !length(most) %in% c(1, length(among))) {
    what <- paste("one number, or one for each of the", length(among), "families in `among`")
    abort_must(most, what, "max_ingredients", call)
  }
  if (rlang::is_named(most) && rlang::is_named(among)) {
    most <- most[match_names(names(most), names(among), "max_ingredients", "among", call)]
  }
  rep_len(most, length(among))
}

check_min_amount <- function(least, call) {
  if (is.null(least)) {
    return(NULL)
  }
  is_vector <- is.numeric(least) || rlang::is_bare_list(least)
  if (!is_vector || length(least) == 0 || !rlang::is_named(least)) {
    abort_must(least, "a named vector of amounts, such as `c(salt = 0.5)`", "min_amount", call)
  }
  names <- check_names(names(least), "min_amount", call)
  amounts <- Map(check_positive, least, TRUE, arg = paste0("min_amount$", names), call = list(call))
  stats::setNames(as.double(amounts), names)
}

check_rules <- function(rules, call) {
  if (!is.null(rules)) check_object(rules, "rules", "the result of design_rules()", "rules", call)
}

has_block_rules <- function(rules) {
  !is.null(c(rules$per_block, rules$max_per_block))
}

# The names of those rules that were given, for messages.
block_rule_names <- function(rules) {
  names(Filter(length, rules[c("per_block", "max_per_block")]))
}

check_table <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!is.null(x)) as_table(if (is.numeric(x)) check_numbers(x, arg, call) else x, arg, call)
}

# One number, or a named list of them.
check_step <- function(step, call) {
  if (!is.list(step) && length(step) == 1) {
    return(check_positive(step, call = call))
  }
  if (length(step) == 0 || !rlang::is_named(step) || is.environment(step)) {
    abort_must(step, "one number, or a named list of them", "step", call)
  }
  args <- paste0("step$", check_names(names(step), "step", call))
  Map(check_positive, as.list(step), arg = args, call = list(call))
}

format_step <- function(step) {
  if (!is.list(step)) format(step) else toString(paste(format_number(step, 7), "for", names(step)))
}

#' @export
format.mixchoice_rules <- function(x, ...) {
  parts <- c(
    if (!is.null(x$fixed_sets)) "the first sets are fixed",
    if (!is.null(x$fixed_alternative)) "the first alternative is fixed",
    if (!is.null(x$step)) paste("steps of", format_step(x$step)),
    if (!is.null(x$candidates)) count_of(nrow(x$candidates), "candidate"),
    if (!is.null(x$max_mixtures)) paste("at most", count_of(x$max_mixtures, "mixture")),
    if (!is.null(x$max_distinct_sets)) {
      paste("at most", count_of(x$max_distinct_sets, "distinct set"))
    },
    if (!is.null(x$max_recipes)) paste("at most", count_of(x$max_recipes, "recipe")),
    vapply(ingredient_families(x, NULL), function(family) {
      among <- if (!is.null(family$among)) paste(" of", enumerate(family$among))
      paste0("at most ", count_of(family$most, "ingredient"), among, " in a blend")
    }, ""),
    sprintf("no %s or at least %s", names(x$min_amount), format_number(x$min_amount, 7)),
    if (!is.null(x$constant)) paste(enumerate(x$constant), "the same within a set"),
    if (!is.null(x$per_block)) paste(enumerate(x$per_block), "the same within a block"),
    if (!is.null(x$max_per_block)) {
      paste("at most", count_of(x$max_per_block, "recipe"), "in a block")
    }
  )
  paste(if (length(parts) > 0) parts else "none", collapse = "; ")
}

#' @export
print.mixchoice_rules <- function(x, ...) {
  print_fields(Rules = format(x))
  invisible(x)
}
