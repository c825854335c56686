#' Turn a table or an array into a choice design
#'
#' Takes a design from a paper, a spreadsheet or another program, so that it can be scored or
#' improved.
#'
#' A table's rows can come in any order. Its columns are matched by name in any letter case, and
#' others are ignored. Sets are numbered from one, in the order of their labels. Percentages or
#' proportions of the region's `total` are recognised by their sum or by a `%` sign.
#'
#' @section Rounded amounts:
#' If rounding has made a row miss its total, the row is rescaled, with a message. As a share of the
#' total, the sum may be off by 0.005 for each ingredient in the row (counting at least three), or
#' by 0.01 in all if the row has more than two decimals. Only the part above the lower bounds is
#' rescaled, and a trace is left as it is. That is an amount which is under 1% of the total, or
#' whose range is.
#'
#' If rounding has taken a row past a bound or a constraint, it is moved back onto it, also with a
#' message. An amount can be off by half a unit of the row's last decimal, where that unit counts as
#' no more than 1% of the total and no more than the ingredient's range. If that range is under 5%
#' of the total, the decimals in the other rows count too. Whatever its digits, an amount can be off
#' by 2% of itself or of its range, whichever is less. A zero is exact. A larger discrepancy is an
#' error. Answers, measurements and blends to predict are read in the same way.
#'
#' @param x A data frame with a row for each alternative, and the columns `choice_set`, the
#'   ingredients, any process variables, and optionally `alternative` and `block`. It can also be an
#'   array of ingredients by alternatives by choice sets, or a design to be given another model or
#'   prior.
#' @inheritParams scheffe_model
#' @param prior A [prior] to score the design with, or `NULL` to give one later.
#' @param scale Whether `x` holds real proportions (`"proportion"`) or pseudocomponents
#'   (`"pseudo"`).
#' @return A [mixchoice_design].
#' @export
#' @examples
#' typed <- data.frame(
#'   choice_set = c(1, 1, 2, 2),
#'   mango = c(100, 0, 33, 0),
#'   lemon = c(0, 100, 33, 0),
#'   lime = c(0, 0, 33, 100)
#' )
#' as_choice_design(typed, scheffe_model(c("mango", "lemon", "lime"), 1), prior = c(1, 0.5))
as_choice_design <- function(x, model, prior = NULL, scale = "proportion") {
  check_model(model)
  scale <- check_scale(scale)
  prior <- prior %||% if (is_object(x, "design") && identical(x$model, model)) x$prior
  import_design(x, model, "choice", prior, scale, "x", current_env())
}

check_design_like <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!is.null(x) && !is_object(x, "design") && is.null(dim(x))) {
    abort_must(x, "a design, a data frame or an array", arg, call)
  }
  if (is.numeric(x)) {
    check_numbers(x, arg, call)
  }
}

import_design <- function(x, model, response, prior, scale, arg, call) {
  mixtures <- import_mixtures(x, model, response, scale, arg, call)
  prior <- if (!is.null(prior)) align_prior(prior, model, call = call)
  design <- new_design(structure(mixtures, blocks = NULL, batches = NULL), model, response, prior)
  design["blocks"] <- list(attr(mixtures, "blocks"))
  design$batches <- attr(mixtures, "batches")
  has_effects <- is_object(x, "design") && isTRUE(x$block_effects)
  if (has_effects) with_block_effects(design, x$block_sd) else design
}

# Converts a design, table or array to an array of real proportions, with any `blocks` and `batches`
# as attributes.
import_mixtures <- function(x, model, response, scale, arg, call) {
  region <- model$region
  if (is_object(x, "design")) {
    x <- as.data.frame(check_design(x, arg, call))
    scale <- "proportion"
  }
  sets <- response_of(response)$read(x, model, arg, call)
  mixtures <- read_alternatives(sets$table, model, arg, call, scale)[sets$order, , drop = FALSE]
  blocks <- read_blocks(sets, arg, call)
  batches <- listed_batches(optional_cells(sets$table, "mixture")[sets$order], mixtures, region)
  structure(mixture_array(t(mixtures), region, sets$n_alts), blocks = blocks, batches = batches)
}

# A column `mixture` numbers the batches if it counts from one, and each number has one recipe. NULL
# otherwise.
listed_batches <- function(cells, mixtures, region) {
  numbers <- if (length(cells) > 0) parse_numbers(cells)
  if (length(numbers) > 0 && setequal(numbers, seq_along(unique(numbers)))) {
    recipes <- group_columns(recipe_units(t(mixtures), region), 1e-3)
    if (identical(recipes, recipes[match(numbers, numbers)])) as.integer(numbers)
  }
}

read_blocks <- function(sets, arg, call) {
  table <- sets$table
  labels <- optional_labels(table, "block", arg, call)
  if (is.null(labels)) {
    return(NULL)
  }
  blocks <- matrix(as.integer(labels)[sets$order], sets$n_alts)
  odd <- sets$order[blocks != rep(blocks[1, ], each = sets$n_alts)][1]
  if (!is.na(odd)) {
    abort(
      "Row {row_number(table, odd)} of {.arg {arg}} is in a different block from the rest of its
       set.",
      call
    )
  }
  blocks[1, ]
}
