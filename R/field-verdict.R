#' @rdname confirmation_test
#' @param test The result of `confirmation_test()`.
#' @param answers A table as from [read_choices()] or [simulate_choices()]. Ratings and measurements
#'   are in a column `rating`, or in one named like the fit's response. Measurements that share a
#'   `batch` count as one run. For choices, the counts will do, as in `c(new = 60, current = 50,
#'   ties = 4)`.
#' @export
confirm_blend <- function(test, answers) {
  call <- current_env()
  check_object(test, "confirmation", "the result of confirmation_test()")
  found <- confirmation_kind(test$test)$analyse(answers, test, call)
  risk <- 1 - test$test$level
  passed <- found$p_value <= risk
  better <- found$better <= risk
  claim <- format_claim(if (better) replace(test$test, "margin", 0) else test$test)
  verdict <- paste0(
    if (passed) "Confirmed: the new blend is " else "Not confirmed: the blend was not shown to be ",
    claim, "; ", found$evidence, " (p ",
    format_p(if (better) found$better else found$p_value), ")."
  )
  figures <- found[c("estimate", "bound", "p_value", "n", "ties")]
  rlang::exec(
    new_object, "verdict", verdict = verdict, passed = passed, better = better, !!!figures
  )
}

#' @export
format.mixchoice_verdict <- function(x, ...) {
  x$verdict
}

#' @export
print.mixchoice_verdict <- function(x, ...) {
  writeLines(strwrap(format(x), getOption("width")))
  invisible(x)
}
