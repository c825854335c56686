#' @rdname mixchoice_design
#' @export
summary.mixchoice_design <- function(object, n_fresh = 4096, ...) {
  call <- current_env()
  check_design(object)
  n_fresh <- check_count(n_fresh, min = 0)
  scorable <- !design_response(object)$uses_draws || !is.null(object$prior)
  criteria <- if (scorable) design_criteria(object)
  fresh <- if (n_fresh > 0 && is_redrawn(object) && is.finite(criteria$D)) {
    fresh_scores(object, criteria, n_fresh, call)
  }
  efficiency <- fresh$efficiency
  new_object(
    "summary",
    design = object, criteria = criteria, fresh_criteria = fresh$criteria, n_fresh = n_fresh,
    fresh_efficiency = efficiency,
    flattered = if (!is.null(efficiency)) !is_open(object$prior) && !isTRUE(efficiency > 0.9),
    n_mixtures = max(mixture_numbers(object))
  )
}

is_redrawn <- function(design) {
  prior <- design$prior
  !is.null(prior$parameters) && design_response(design)$uses_draws && !has_tastes(prior)
}

# The `criteria` on `n` fresh draws, and the `efficiency` on those relative to the criteria in
# `own`.
fresh_scores <- function(design, own, n, call) {
  draws <- fresh_draws(design$prior, design$model, n, judging_seed, call)
  criterion <- judging_criterion(design, NULL, NULL, call)
  fresh <- as.data.frame(score_design(design, draws, criterion, call)[names(own)])
  efficiency <- if (criterion$name %in% criterion_names) {
    values <- c(fresh[[criterion$name]], own[[criterion$name]])
    exp(diff(as_loss(values, criterion$name, criterion$average, n_parameters(design))))
  }
  list(criteria = fresh, efficiency = efficiency)
}

#' @export
print.mixchoice_summary <- function(x, ...) {
  design <- x$design
  print_header(design)
  writeLines(c("", paste0(count_of(x$n_mixtures, "distinct mixture"), ", with the proportions:")))
  spread <- function(values) c(min = min(values), mean = mean(values), max = max(values))
  proportions <- design$mixtures[design$model$region$ingredients, , , drop = FALSE]
  digits <- proportion_digits(design$model$region, design$mixtures)
  spreads <- round(t(apply(proportions, 1, spread)), digits)
  print(format(as.data.frame(spreads), scientific = FALSE))
  if (!is.null(x$criteria)) {
    print_criteria(x)
  }
  if (NROW(design$search$starts) > 1) {
    loss <- search_loss(design, design$search$starts$value)
    print_paragraph(
      sum(loss < min(loss) + 1e-3), " of ", length(loss), " starts ended within 0.1% of the best, ",
      "and the worst was ", format_percent(exp(min(loss) - max(loss))), " as efficient."
    )
  }
  invisible(x)
}

print_criteria <- function(x) {
  design <- x$design
  criterion <- judging_criterion(design, NULL, NULL, NULL)
  table <- rbind(x$criteria, x$fresh_criteria)
  if (!design_response(design)$uses_draws) {
    print_paragraph("Criteria:")
    return(print(table, digits = 5, row.names = FALSE))
  }
  print_paragraph(
    "Criteria, as the ", format_average(criterion$average), ", with utilities relative to ",
    reference_label(design), ":"
  )
  if (is_open(design$prior)) {
    return(print(x$criteria, digits = 4, row.names = FALSE))
  }
  n_own <- nrow(design$prior$draws)
  labels <- c(count_of(n_own, "own draw"), count_of(x$n_fresh, "fresh draw"))
  rownames(table) <- labels[seq_len(nrow(table))]
  print(table, digits = 5)
  if (isTRUE(x$flattered)) {
    print_paragraph(
      "The design overfits its own draws: on fresh ones its ", criterion$name, "-efficiency is ",
      format_percent(x$fresh_efficiency), " of what they suggest. Search again with prior_",
      design$prior$family, "() and no `n_draws`, so that the search takes as many as it needs."
    )
  }
}
