# Printing the best mixture.

#' @export
print.mixchoice_optimum <- function(x, ...) {
  print_person(x$fit)
  if (!is.null(x$conflict)) {
    print_nearest(x)
  } else if (nrow(x$mixture) > 1) {
    print_range(x)
  } else {
    print_single(x)
  }
  if (!is.null(x$responses)) {
    print_specification(x, fit_words(x$fit)$noun)
  }
  if (length(x$limits) > 0) {
    print_limits(x)
  }
  if (!is.null(x$shares)) {
    print_service(x)
  }
  if (!is.null(x$current)) {
    print_against_current(x)
  }
  if (is.null(x$shares) && misses_differences(x$fit)) {
    print_paragraph(
      "People differ in their tastes, so a blend for their average may suit few. Fit again ",
      "with `segments = 1:4`, and then ask for a range with `products`."
    )
  }
  if (!is.null(x$fit) && assumes_shape(x$fit$model)) {
    print_assumption(x$fit)
  }
  invisible(x)
}

print_person <- function(fit) {
  if (!is.null(fit$covariates$at)) {
    writeLines(paste0("For people with ", format_person(fit$covariates$at), "."))
  }
}

print_assumption <- function(fit) {
  test <- fit_kind(fit)$lack_of_fit(fit)
  print_paragraph(
    "All this assumes that the ", format_terms(fit$model), " is right. ",
    if (lacks_fit(test)) format_lack_of_fit(test) else "smooth_model() assumes no shape."
  )
}

print_range <- function(x) {
  writeLines(paste0("The best range of ", nrow(x$mixture), " products", with_intervals(x)))
  for (k in seq_len(nrow(x$mixture))) {
    shares <- format_percent(unlist(x$shares[k, ]))
    print_paragraph(
      "Product ", k, ", the favourite of ", shares[1], " (", shares[2], " to ", shares[3], ")"
    )
    print_blend(x$mixture[k, ], x$intervals[[k]], x$draws[[k]])
  }
  print_paragraph(format_regret(x, paste("the mean", fit_words(x$fit)$noun, "of no other range")))
}

print_single <- function(x) {
  noun <- paste0(if (!is.null(x$shares)) "mean ", fit_words(x$fit)$noun)
  goal <- x$goal %||% "highest"
  kind <- paste("mixture with the", goal, noun)
  kind <- sub("^mixture with the highest utility$", "most preferred mixture", kind)
  writeLines(paste0("The ", kind, with_intervals(x)))
  print_blend(x$mixture, x$intervals, x$draws)
  print_paragraph(
    "Its ", fit_words(x$fit)$noun, " is ", format_estimate(x$utility, x$se, 3), " (standard error ",
    format_number(x$se, 2), ")", if (!is.null(x$reference)) paste(" relative to", x$reference),
    ". ", format_regret(x, "no mixture")
  )
}

with_intervals <- function(x) {
  paste0(", with ", 100 * x$level, "% intervals:")
}

format_regret <- function(x, subject) {
  if (!anyNA(x$regret)) {
    regret <- signif(stats::quantile(x$regret, x$level), 2)
    way <- if (identical(x$goal, "lowest")) "lower." else "higher."
    is_plain <- is.null(x$fit) || !is.null(x$desirabilities)
    range <- if (is_plain) 1 else surface_range(fit_surface(x$fit), NULL)
    better <- if (regret > float_noise * range) {
      paste("more than", format_number(regret), way)
    } else {
      "better."
    }
    paste0("With probability ", x$level, ", ", subject, " is ", better)
  }
}

print_blend <- function(mixture, intervals, draws) {
  print_intervals(intervals)
  for (name in names(Filter(is.factor, mixture))) {
    share <- format_percent(mean(draws[[name]] == mixture[[name]]))
    writeLines(paste0(name, ": ", mixture[[name]], ", in ", share, " of the draws"))
  }
}

print_service <- function(x) {
  single <- nrow(x$mixture) == 1
  noun <- fit_words(x$fit)$noun
  if (!is.null(x$segments)) {
    print_paragraph(
      "Each segment's own best blend, and how much ", noun, " it loses with ",
      if (single) "this one:" else "its favourite product:"
    )
    served <- data.frame(
      share = format_percent(x$served$share), product = x$served$product,
      loss = round(x$served$shortfall, 2)
    )
    blends <- round_blends(x$segments, x$fit$model$region)
    table <- data.frame(blends, served[if (single) -2 else TRUE], check.names = FALSE)
    print(`rownames<-`(table, rownames(x$segments)))
  }
  print_paragraph(
    "On average, a person's ", if (single) paste(noun, "for it") else "favourite", " falls ",
    format_number(round(x$shortfall, 2)), " short of their own best blend. For ",
    format_percent(x$suited), " of people it is within ", suiting_shortfall, ".",
    if (x$suited < 0.5) {
      paste0(
        " So ", if (single) "it is a compromise" else "these are compromises", " that suit",
        if (single) "s", " few. Try `products = ", nrow(x$mixture) + 1, "`."
      )
    }
  )
}

print_limits <- function(x) {
  effect <- format_size_of(x$cost, x$cost_se, x$fit)
  unlimited <- if (nrow(x$mixture) == 1) {
    paste0(", which has ", format_point(t(data.matrix(x$unlimited)), x$fit$model$region))
  }
  print_paragraph(
    "The limits (", paste(x$limits, collapse = "; "), ") ",
    if (x$cost == 0) "cost nothing" else paste(if (x$cost > 0) "cost" else "gain", effect),
    " against the best in the study's region", if (x$cost != 0) unlimited, "."
  )
}

print_nearest <- function(x) {
  print_paragraph(format_conflict(x$subject_to, x$conflict), " This one comes nearest:")
  print(x$mixture, digits = amount_figures(x$fit$model$region), row.names = FALSE)
}

# `noun` is what the costs are in.
print_specification <- function(x, noun) {
  table <- x$responses
  shown <- cbind(table[intersect("product", names(table))], format_responses(table, x$level))
  shown$limit <- table$limit
  shown$chance <- vapply(table$chance, function(p) if (is.na(p)) "" else format_chance(p), "")
  writeLines("")
  print(shown, row.names = FALSE, right = FALSE)
  binding <- unique(table[table$binds, c("response", "cost")])
  costs <- paste0(
    "The limit on ", binding$response, " binds, and ",
    ifelse(
      binding$cost > 0, paste("costs", format_number(binding$cost, 2), "in", noun),
      "alone costs nothing"
    ),
    "."
  )
  print_paragraph(paste(collapse = " ", c(
    if (length(x$subject_to) > 1 && !anyNA(x$chance)) {
      paste0(
        "The chance of meeting all is ", enumerate(vapply(x$chance, format_chance, "")),
        if (length(x$chance) > 1) " for the products in turn", "."
      )
    },
    if (!is.null(x$conflict)) {
      conflict_cure
    } else if (nrow(binding) > 0) {
      costs
    } else {
      "No limit binds."
    },
    if (has_polynomial(x$subject_to)) "A chance from a polynomial assumes that the model is right."
  )))
}
