#' @rdname mixchoice_design
#' @param n The number of choice sets to print.
#' @export
print.mixchoice_design <- function(x, n = 20, ...) {
  check_design(x)
  n <- check_positive(n, zero = TRUE, infinite = TRUE)
  print_header(x)
  table <- as.data.frame(x)
  shown <- table[table[[1]] <= n, ]
  ingredients <- x$model$region$ingredients
  digits <- proportion_digits(x$model$region, x$mixtures)
  shown[ingredients] <- lapply(shown[ingredients], formatC, format = "f", digits = digits)
  if (nrow(shown) > 0) {
    writeLines("")
    print(shown, digits = 4, row.names = FALSE)
  }
  print_hidden_rows(nrow(table) - nrow(shown), "as.data.frame()")
  invisible(x)
}

print_header <- function(design) {
  writeLines(paste(design_kind(design), "with", format_size(dim(design$mixtures), design$response)))
  print_fields(
    region_fields(design$model$region),
    if (is.null(design$goals)) model_fields(design) else scenario_fields(design$goals),
    Rules = if (!is.null(design$rules)) format(design$rules),
    Batches = if (!is.null(design$batches)) max(design$batches), Tasting = format_tasting(design),
    Blocks = if (!is.null(design$blocks) && is.null(design$servings)) format_blocks(design),
    Criterion = format_value(design),
    Caution = design$search$doubt,
    Reference = if (identical(design$criterion$name, "I")) reference_label(design),
    Search = format_search(design$search)
  )
}

design_kind <- function(design) {
  if (is.null(design$criterion)) {
    return("Design")
  }
  if (is_later_round(design)) {
    return(paste0("Round ", design$round$number, " of the search for the best blend,"))
  }
  if (is_regret(design$criterion)) {
    return("Design for the best blend")
  }
  bayesian <- NROW(design$prior$draws) > 1
  paste0(
    if (design_response(design)$uses_draws) if (bayesian) "Bayesian " else "Locally ",
    design$criterion$name, "-optimal design"
  )
}

model_fields <- function(design) {
  prior <- design$prior
  if (is_later_round(design)) {
    return(c(Model = format(design$model)))
  }
  if (has_tastes(prior)) {
    return(c(Model = format(design$model), Prior = format(prior)))
  }
  converted <- !is.null(prior) && length(prior_mean(prior)) > ncol(prior$draws)
  kind <- if (is_open(prior)) paste(prior$family, "distribution") else format(prior)
  c(
    Model = format(design$model),
    Prior = if (!is.null(prior)) paste0(kind, if (converted) ", given in the full form")
  )
}

scenario_fields <- function(scenarios) {
  vapply(scenarios, function(own) {
    paste0(
      format(own$model), "; weight ", format_number(own$weight, 3),
      if (!is.null(own$efficiency)) paste0(", efficiency ", format_percent(own$efficiency))
    )
  }, "")
}

format_value <- function(design) {
  criterion <- design$criterion
  if (is.null(criterion)) {
    return(NULL)
  }
  if (is_regret(criterion)) {
    return(format_regret_value(design))
  }
  if (!is.null(design$goals)) {
    return(paste("weighted log", criterion$name, "=", format_number(design$value, 6)))
  }
  averaged <- NROW(design$prior$draws) > 1 && design_response(design)$uses_draws
  paste0(
    criterion$name, " = ", format_number(design$value, 6),
    if (averaged) paste0(" (", format_average(criterion$average), ")"),
    if (!averaged && criterion$average == "log") " (on the log scale)"
  )
}

format_regret_value <- function(design) {
  criterion <- design$criterion
  paste0(
    if (!is.null(design$goals)) "weighted log ", "regret = ", format_number(design$value, 3),
    if (!is.null(design$round$minimise)) paste(" in", design$round$minimise$cost$name),
    " with ", count_of(criterion$n_respondents, "respondent"),
    if (criterion$sigma != 1) paste(" and sigma", format_number(criterion$sigma))
  )
}

reference_label <- function(design) {
  resolve_reference(design$criterion$reference, design$model, design$response, NULL)$label
}

format_search <- function(search) {
  if (is.null(search)) {
    return(NULL)
  }
  converged <- search$starts$converged[search$starts$start == search$best_start]
  paste0(
    search$method, ", best of ", count_of(nrow(search$starts), "start"),
    ", seed ", format(search$seed, scientific = FALSE),
    switch(search$ending,
      time_limit = "; stopped at the time limit",
      interrupt = "; interrupted",
      finished = if (!converged) "; still improving at max_passes"
    )
  )
}

format_blocks <- function(design) {
  sizes <- unique(range(tabulate(design$blocks)))
  efficiency <- block_efficiency(design, NULL)
  cost <- if (is.null(design$block_sd)) {
    "estimating their effects"
  } else {
    paste("a standard deviation of", format_number(design$block_sd), "times a run's")
  }
  joint <- if (diff(range(sizes)) > 1) " to " else " or "
  paste0(
    max(design$blocks), " of ", paste(sizes, collapse = joint),
    if (!is.null(efficiency)) {
      paste0(
        "; ", cost, " leaves a D-efficiency of ", format_percent(efficiency),
        ", which the criteria ", if (isTRUE(design$block_effects)) "allow for" else "leave out"
      )
    }
  )
}

format_tasting <- function(x) {
  if (is.null(x$servings)) {
    return(NULL)
  }
  n_sets <- nrow(x$servings) / design_alts(x)
  sets <- count_of(n_sets, "set")
  task <- switch(x$answer,
    rating = "rating each",
    choice = paste("choosing in", sets, "of", design_alts(x)),
    rank = paste("ranking", sets, "of", design_alts(x)),
    best_worst = paste("naming the best and the worst in", sets, "of", design_alts(x))
  )
  paste0(
    count_of(x$criterion$n_respondents, "person", "people"), " with ",
    count_of(nrow(x$servings), "cup"), " each, ", task, ". ",
    if (is.null(x$round$of_study)) "tasting_plan() says who gets which."
  )
}
