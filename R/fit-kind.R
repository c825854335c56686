# The kinds of fit. Each is a list with the same elements, defined in a file `fit-kind-*.R`. Other
# code asks only whether a fit is to choices. Every function takes the fit as its first argument.
#
# fitter                    the name of the function that made it
# surface()                 its fitted surface; see R/fit-surface.R
# population()              NULL if people are alike. Otherwise a list of the `most_products` that
#                           can serve them, and of any `classes` (coefficients in a row each) with
#                           their `sizes`, the `column` that holds known ones, `people`'s
#                           coefficients, and the share of all answers `informing` each class
# words()                   the `noun` for what it predicts, its `title` on an axis, and how to say
#                           that one blend is `better` than another
# tested(call)              the `points` (rows) of its data, their `rows` there, whether each is
#                           `counted`, any `sets` that they were compared in, and the `labels` by
#                           which it split the rows
# panel_size(used, call)    the number of people who gave the rows of its data that are `used`
# frame(call)               the `rows` of the data that it used, their `values` with the response
#                           first, any `weights`, and the names of the columns of `labels`
# rows(call)                what was `observed` and `fitted` in each row, and the `sd` between them
# sampler(call)             a function that simulates the response of each row
# n_observations(), n_parameters(), deviance(), df_residual(call)
# glance(), summary()       its part of glance(), and the usual elements of its summary
# extras()                  its effects other than the terms, which a larger fit must have too
# shifting_columns()        the columns whose levels shift the response, as fixed or random effects
# label()                   its model, for a table of fits
# differences_cure          the advice for finding out how people differ
# has_coefficients          whether its coefficients can be interpreted individually
# is_testable               whether anova() applies
# lack_of_fit()             its test, as in R/fit-lack.R; NULL if it has none
# unit_keys(call), losses(trained, used, call)   for compare_fits(); see R/fit-losses.R
# anova()                   the table of one fit; NULL if there is none
# compare(fits, call)       the `table` of tests of nested fits, the `title` and any `notes`
# deletions(steps)          the table of drop1(); see R/fit-reduce.R
# influence(call)           the `leverage`, the `standardised` and `studentised` residual and the
#                           `distance` of each row
# print_header(), print_estimates(), print_notes()
# print_summary_notes()     what its summary says after the coefficients

# The kind is inferred from a fit's elements, because saved fits have no class for it.
fit_kind <- function(fit) {
  kind <- if (!is.null(fit$components)) {
    mixed_fit_kind()
  } else if (!is.null(fit$response)) {
    measured_fit_kind()
  } else if (!is.null(fit$groups)) {
    grouped_fit_kind()
  } else if (!is.null(fit$tastes)) {
    tastes_fit_kind()
  } else {
    choice_fit_kind()
  }
  if (is.null(fit$posterior)) kind else posterior_fit_kind(kind, fit)
}

fit_surface <- function(fit) {
  fit_kind(fit)$surface(fit)
}

fit_population <- function(fit) {
  fit_kind(fit)$population(fit)
}

fit_words <- function(fit) {
  fit_kind(fit)$words(fit)
}

is_choice_fit <- function(fit) {
  response_of(fit_surface(fit)$response)$is_choice
}
