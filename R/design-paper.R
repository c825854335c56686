#' The experiments of Becerra and Goos (2021)
#'
#' Two experiments with three ingredients and a special cubic model. The cocktail experiment has 16
#' pairs of fruit cocktails, after Courcoux and Séménou (1997). The sweetener experiment has 7 pairs
#' of sweetener blends, after Cornell (2002). Their priors are those of Ruseckaite, Goos and Fok
#' (2017). The paper lists these works.
#'
#' The prior holds the 128 draws behind the paper's results. They are the Halton draws that
#' [prior_normal()] would make, shifted so that their average is the prior mean plus the average of
#' the underlying standard normal deviates. The designs are the tables of the paper's appendix.
#' Their rounded rows are divided by their sums.
#'
#' @param experiment `"cocktail"` or `"sweetener"`.
#' @param kappa For the sweetener experiment, the prior variance of each coefficient of the full
#'   Scheffé form: 0.5, 5, 10 or 30.
#' @return A list with the `model`, the `prior` and the published `designs`, named `D` and `I`.
#' @inherit mixchoice-package references
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' cocktail$prior
#' design_criteria(cocktail$designs$I)
paper_example <- function(experiment = "cocktail", kappa = NULL) {
  call <- current_env()
  experiment <- check_choice(experiment, c("cocktail", "sweetener"))
  if (experiment == "cocktail") {
    if (!is.null(kappa) && !rlang::is_na(kappa)) {
      abort("The cocktail experiment has no {.arg kappa}. Leave it out.", call)
    }
    setting <- cocktail_setting()
  } else {
    if (!is_number(kappa) || !kappa %in% c(0.5, 5, 10, 30)) {
      abort_must(kappa, "0.5, 5, 10 or 30 for the sweetener experiment", "kappa", call)
    }
    setting <- sweetener_setting(kappa[[1]])
  }
  model <- scheffe_model(setting$region, order = 3)
  parameters <- list(mean = stats::setNames(setting$mean, model_terms(model)), cov = setting$cov)
  prior <- new_prior("normal", recentred_draws(parameters, 128, call), parameters, "paper")

  tables <- utils::read.csv(system.file("extdata", "becerra-goos-2021.csv", package = "mixchoice"))
  tables <- tables[tables$experiment == experiment & tables$kappa %in% c(kappa, NA), ]
  published <- function(table) {
    pseudo <- as.matrix(table[c("x1", "x2", "x3")])
    mixtures <- pseudo_to_proportion(t(pseudo / rowSums(pseudo)), model$region)
    new_design(mixture_array(mixtures, model$region, 2), model, "choice", prior)
  }
  list(model = model, prior = prior, designs = lapply(split(tables, tables$criterion), published))
}

recentred_draws <- function(parameters, n, call) {
  size <- length(parameters$mean)
  deviates <- standard_draws(size, n, NULL, call)
  draws <- make_draws("normal", parameters, n, NULL, call)
  sweep(draws, 2, parameters$mean + colMeans(deviates) - colMeans(draws), "+")
}

cocktail_setting <- function() {
  list(
    region = mixture_region(c("mango", "blackcurrant", "lemon"), lower = c(0.3, 0.15, 0.1)),
    mean = c(1.36, 1.57, 2.47, -0.43, 0.5, 1.09),
    cov = rbind(
      c(6.14, 5, 2.74, -0.43, -2.81, -3.33),
      c(5, 6.76, 4.47, -1.79, -6.13, -3.51),
      c(2.74, 4.47, 3.45, -1.38, -4.71, -2.17),
      c(-0.43, -1.79, -1.38, 1.18, 2.39, 0.71),
      c(-2.81, -6.13, -4.71, 2.39, 7.43, 2.71),
      c(-3.33, -3.51, -2.17, 0.71, 2.71, 2.49)
    )
  )
}

# Subtracting the third linear coefficient from the first two makes those two covary.
sweetener_setting <- function(kappa) {
  linear <- c(1, 1, 0, 0, 0, 0)
  list(
    region = mixture_region(3),
    mean = c(0.86, 0.21, 3.07, 2.34, 3.24, -20.59),
    cov = kappa * (diag(6) + outer(linear, linear))
  )
}
