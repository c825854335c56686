# Printing the best mixture for a target or for desirabilities.

#' @export
print.mixchoice_compromise <- function(x, ...) {
  if (is_plain_target(x$wishes)) print_target(x) else print_desirable(x)
  if (!is.null(x$responses)) {
    print_specification(
      x, if (is_plain_target(x$wishes)) "distance from the target" else "desirability"
    )
  }
  if (length(x$limits) > length(x$subject_to)) {
    print_paragraph("The limits are: ", paste(x$limits, collapse = "; "), ".")
  }
  if (has_polynomial(x$wishes)) {
    print_paragraph(
      "All this assumes that each polynomial is right. smooth_model() assumes no shape."
    )
  }
  invisible(x)
}

print_chosen <- function(x, title) {
  if (is.null(x$conflict)) {
    writeLines(paste0(title, with_intervals(x)))
    print_blend(x$mixture, x$intervals, x$draws)
  } else {
    print_nearest(x)
  }
}

print_target <- function(x) {
  noun <- names(x$wishes)
  target <- format_number(x$goal, 12)
  range <- surface_range(fit_surface(x$fit), NULL)
  is_hit <- abs(x$utility - x$goal) <= max(0.01 * x$se, 1e-4 * range, na.rm = TRUE)
  print_chosen(x, paste("The mixture", if (is_hit) "with" else "nearest to", noun, target))
  print_paragraph(
    "Its ", noun, " is ", format_estimate(if (is_hit) x$goal else x$utility, x$se, 4),
    " (standard error ", format_number(x$se, 2), ")",
    if (!is.null(x$reference)) paste(" relative to", x$reference), ". ",
    if (is_hit) {
      paste(
        "Other blends may hit the target too. This one is predicted with the smallest standard",
        "error. The intervals show how far it would have to move if the estimates are off."
      )
    } else if (is.null(x$conflict)) {
      paste(
        "No allowed blend is predicted to hit the target exactly, and this one is expected to miss",
        "it by the least."
      )
    }
  )
}

print_desirable <- function(x) {
  is_desirable <- x$utility > 0
  title <- "The mixture that comes nearest to being desirable"
  print_chosen(x, if (is_desirable) "The most desirable mixture" else title)
  shown <- format_responses(x$desirabilities, x$level)
  shown$wish <- vapply(x$wishes, format_desirability, "")
  shown$desirability <- sprintf("%.2f", x$desirabilities$desirability)
  writeLines("")
  print(shown, row.names = FALSE, right = FALSE)
  if (!is_desirable) {
    return(print_paragraph("No blend has every desirability above zero. Widen a range."))
  }
  print_paragraph(
    "Its overall desirability is ", format_number(x$utility, 3), " (standard error ",
    format_number(x$se, 2), "). ", format_regret(x, "no mixture")
  )
}
