# The kinds of fit. Each is a list with the same elements, defined in a file `fit-kind-*.R`. Other
# code, except for R/fit-print.R, asks only whether a fit is to choices or to passes. Every function
# takes the fit as its first argument, and prints nothing.
#
# name                      what R/fit-print.R knows it by
# fitter                    the name of the function that made it
# surface()                 its fitted surface, at the mean of any covariates; see R/fit-surface.R
# population()              NULL if people are alike. Otherwise a list of the `most_products` that
#                           can serve them, and of any `classes` (coefficients in a row each) with
#                           their `sizes`, the `column` that holds known ones, `people`'s
#                           coefficients, and the share of all answers `informing` each class
# answer()                  what its tasters were asked: a kind of answer, or "rating"
# words()                   the `noun` for what it predicts, its `title` on an axis, and how to say
#                           that one blend is `better` than another. If a limit is on something
#                           else, that is `limited`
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
# is_testable               whether anova() applies
# lack_of_fit()             its test, as in R/fit-tests.R; NULL if it has none
# unit_keys(call), losses(trained, used, call)   for compare_fits(); see R/fit-losses.R
# anova()                   the table of one fit; NULL if there is none
# compare(fits, call)       the `table` of tests of nested fits, the `title` and any `notes`
# deletions(steps)          the table of drop1(); see R/fit-reduce.R
# influence(call)           the `leverage`, the `standardised` and `studentised` residual and the
#                           `distance` of each row

# The kind is inferred from a fit's elements, because saved fits have no class for it.
fit_kind <- function(fit) {
  kind <- if (!is.null(fit$satterthwaite)) {
    mixed_fit_kind()
  } else if (is_pass_fit(fit)) {
    pass_fit_kind()
  } else if (!is.null(fit$response)) {
    if (is.null(fit$tastes)) measured_fit_kind() else rated_fit_kind(!is.null(fit$groups))
  } else if (!is.null(fit$groups)) {
    grouped_fit_kind()
  } else if (!is.null(fit$tastes)) {
    tastes_fit_kind()
  } else {
    choice_fit_kind()
  }
  if (is.null(fit$posterior)) kind else posterior_fit_kind(kind, fit)
}

# A fit of any kind can have a prior, and all smooth fits do. Ratings by a sample of people have at
# least a flat one.
posterior_fit_kind <- function(plain, fit) {
  own <- list(
    # The posterior covariance already allows for the unknown error variance.
    surface = function(fit) replace(plain$surface(fit), "df", Inf),
    label = function(fit) {
      is_given <- !has_own_prior(fit$model) && !is.null(fit$arguments$prior)
      paste0(plain$label(fit), if (is_given) ", with a prior")
    },
    is_testable = FALSE
  )
  if (!is.null(fit$response) && !is_pass_fit(fit)) {
    own$influence <- function(fit, call) posterior_influence(fit, plain$surface(fit), call)
  }
  utils::modifyList(plain, own)
}

fit_surface <- function(fit) {
  with_panel(fit_kind(fit)$surface(fit), fit)
}

fit_population <- function(fit) {
  fit_kind(fit)$population(fit)
}

has_hidden_tastes <- function(fit) {
  people <- fit_population(fit)
  !is.null(people) && is.null(people$column)
}

fit_answer <- function(fit) {
  fit_kind(fit)$answer(fit)
}

fit_words <- function(fit) {
  fit_kind(fit)$words(fit)
}

limited_noun <- function(fit) {
  fit_words(fit)$limited %||% fit_words(fit)$noun
}

is_choice_fit <- function(fit) {
  response_of(fit_surface(fit)$response)$is_choice
}

is_pass_fit <- function(fit) {
  !is.null(fit[["link"]])
}

# Whether the response is a number on a scale, rather than a choice or a pass.
is_scaled_fit <- function(fit) {
  !is_choice_fit(fit) && !is_pass_fit(fit)
}

check_not_passes <- function(fit, arg, call) {
  if (is_pass_fit(fit)) {
    abort(c(
      "{.arg {arg}} is a fit of a pass or a fail, which cannot be used here.",
      i = "Use it as a limit: {.code subject_to = response_limit({arg}, lower = 0.8)}."
    ), call)
  }
  fit
}
