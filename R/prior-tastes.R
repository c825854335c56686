#' State how people differ
#'
#' With these priors, each respondent has their own coefficients, which stay the same over all their
#' sets. `prior_mixed()` is for the panel mixed logit, with normal coefficients, and
#' `prior_segments()` for the latent-class logit. Both work wherever a [prior] for choices does,
#' except in [efficiency_bound()].
#'
#' The information in a design then depends on which sets the same respondent answers, so give
#' `n_blocks` to [choice_design()], as in `vignette("tastes")`.
#'
#' For a [smooth_model()], give [prior_vague()] as the mean or as each segment. If `sd` is one
#' number, respondents differ in the leading principal components of the surface, and `sd` is a
#' multiple of the prior's own standard deviation. The design then pools the respondents and treats
#' each one's segment as known, so its forecasts are somewhat optimistic.
#'
#' @section Parameters:
#' The parameters of a mixed logit are the mean coefficients, followed by each `sd` that is not
#' zero. If `cov` is not diagonal, the standard deviations are replaced by the entries of its lower
#' Cholesky factor, column by column. The parameters of a latent-class logit are the coefficients of
#' each segment in turn, followed by the log ratio of each later segment's share to the first
#' segment's.
#'
#' The D- and A-criteria cover all parameters. The I-criterion and `"best"` concern the mean
#' coefficients, or each segment's coefficients weighted by its share. They allow for the other
#' parameters being estimated too.
#'
#' @param mean The population's mean coefficients, or a [prior] for them.
#' @param sd The standard deviations of the coefficients between respondents, if they are
#'   independent: one number for all, one for each, or named numbers for some. In the
#'   [identified form][scheffe_model], the last ingredient is the baseline for every respondent. To
#'   treat all ingredients alike, give `sd` in the full form, or give one number and a `mean` in the
#'   full form.
#' @param cov Instead of `sd`, the covariance matrix of the coefficients between respondents. It may
#'   be singular.
#' @param segments A list with an element for each segment (latent class): its coefficients, or a
#'   [prior] for them.
#' @param shares The share of people in each segment. They are equal by default.
#' @return A `mixchoice_prior`.
#' @export
#' @examples
#' model <- scheffe_model(c("mango", "blackcurrant", "lemon"), order = 2)
#' prior_segments(list(c(3, -3, 1, 1, 1), c(-3, 3, 1, 1, 1)), shares = c(0.6, 0.4))
#' prior_mixed(prior_vague(model), sd = c(mango = 1, blackcurrant = 1, lemon = 1))
prior_mixed <- function(mean, sd = NULL, cov = NULL) {
  call <- current_env()
  mean <- as_part(mean, "mean", call)
  if (is.null(cov) == is.null(sd)) {
    abort("Give exactly one of {.arg sd} and {.arg cov}.", call)
  }
  spread <- if (is.null(cov)) list(sd = check_sd(sd, call)) else list(cov = own_cov(cov, call))
  if (all(spread[[1]] == 0)) {
    abort("{.arg {names(spread)}} is zero, so people do not differ. Use {.arg mean} alone.", call)
  }
  new_tastes_prior("mixed", list(mean), spread)
}

#' @rdname prior_mixed
#' @export
prior_segments <- function(segments, shares = NULL) {
  call <- current_env()
  listed <- !missing(segments) && rlang::is_bare_list(segments)
  if (!listed || !length(segments) %in% 2:max_segments) {
    what <- paste("a list of 2 to", max_segments, "vectors of coefficients or priors")
    abort_must(segments, what, "segments", call)
  }
  args <- paste0("segments[[", seq_along(segments), "]]")
  parts <- stats::setNames(
    Map(as_part, segments, args, list(call)), fill_names(segments, "segment")
  )
  twin <- anyDuplicated(lapply(parts, function(x) if (x$family == "point") x$draws), list(NULL))
  if (twin > 0) {
    abort("{.arg {args[[twin]]}} repeats an earlier segment. Make them one.", call)
  }
  new_tastes_prior("segments", parts, list(shares = check_shares(shares, names(parts), call)))
}

# `parts` are the priors of the mean or of the segments. The draws get the columns for standard
# deviations or shares only when the prior is aligned to a model.
new_tastes_prior <- function(family, parts, parameters) {
  prior <- new_prior(family, join_draws(lapply(parts, `[[`, "draws")), parameters)
  prior$parts <- parts
  prior$model <- Find(Negate(is.null), lapply(parts, `[[`, "model"))
  prior
}

as_part <- function(x, arg, call) {
  x <- as_prior_object(x, arg, call)
  if (has_tastes(x)) {
    abort("{.arg {arg}} cannot be nested: it must not be a mixed or latent-class prior.", call)
  }
  x
}

own_cov <- function(cov, call) {
  if (length(dim(cov)) != 2 || ncol(cov) == 0) {
    abort("{.arg cov} must be a matrix. Give a standard deviation as {.arg sd}.", call)
  }
  names <- check_names(colnames(cov) %||% if (is.matrix(cov)) rownames(cov), "cov", call)
  checked <- check_cov(cov, stats::setNames(numeric(ncol(cov)), names), call)
  structure(checked, dimnames = list(names, names))
}

check_shares <- function(shares, labels, call) {
  shares <- check_vector(shares %||% rep(1 / length(labels), length(labels)), "shares", call)
  if (length(shares) != length(labels)) {
    abort_must(shares, paste(length(labels), "numbers, one for each segment"), "shares", call)
  }
  if (any(shares < 1e-6) || abs(sum(shares) - 1) > 0.005 * length(shares) + float_noise) {
    abort("{.arg shares} must be above 0 and sum to 1, but are {enumerate(shares)}.", call)
  }
  if (!is.null(names(shares))) {
    shares <- shares[match_names(names(shares), labels, "shares", "segments", call)]
  }
  stats::setNames(proportions(shares), labels)
}
