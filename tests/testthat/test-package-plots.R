# Plots side by side. Whatever a plot draws alone must be on the page that it shares with others.

skip_on_cran()
skip_if_not_installed("patchwork")
skip_if_not_installed("cowplot")
loadNamespace("patchwork")

cocktail <- paper_example("cocktail")
design <- cocktail$designs$I
fit_to <- function(design) {
  fit_choices(simulate_choices(design, n_respondents = 60, seed = 1), design$model)
}
fit <- fit_to(design)
best <- best_mixture(fit, 50, seed = 1)

ternary_plots <- function(engine) {
  list(
    plot(design, engine = engine) + ggplot2::labs(caption = "A caption"),
    plot(best, engine = engine),
    plot(fit, engine = engine),
    plot(cocktail$prior, cocktail$model, engine = engine),
    plot(mixture_region(3, upper = 0.6), engine = engine),
    plot_designs(cocktail$designs[c("D", "I")], shade = "variance", engine = engine)
  )
}

other_plots <- function() {
  regions <- list(
    mixture_region(2), mixture_region(3, upper = c(1, 1, 0.01)), mixture_region(4),
    mixture_region(4, upper = c(0.7, 0.5, 0.1, 0.02))
  )
  designs <- lapply(regions, function(region) {
    choice_design(scheffe_model(region, 1), prior_normal(0, sd = 1), 8, n_starts = 1, seed = 1)
  })
  fits <- lapply(designs[c(1, 3)], fit_to)
  power <- design_power(design, n_respondents = c(20, 50))
  regret <- design_regret(design, n_respondents = c(20, 50))
  c(
    lapply(c(regions[c(1, 3)], designs, fits, list(power, regret)), plot),
    list(
      plot(best_mixture(fits[[2]], 20, seed = 1)), plot_fds(design, n = 50), plot_balance(design),
      plot_distances(design), plot_search(designs[[1]]), plot_cox_direction(c(0.2, 0.3, 0.5))
    )
  )
}

expect_share_a_page <- function(plots) {
  alone <- lapply(plots, page_of)
  height <- 6 * ceiling(length(plots) / 3)
  expect_holds(page_of(patchwork::wrap_plots(plots, ncol = 3), 21, height), alone)
  expect_holds(page_of(cowplot::plot_grid(plotlist = plots, ncol = 3), 21, height), alone)
}

test_that("plots without an engine to choose appear in patchwork and cowplot", {
  withr::local_pdf(NULL)
  expect_share_a_page(other_plots())
})

for (engine in c("ggplot2", "ggtern")) {
  test_that(paste("every ternary plot appears in patchwork and cowplot, with", engine), {
    skip_unless_drawn_by(engine)
    withr::local_pdf(NULL)
    expect_share_a_page(ternary_plots(engine))
  })

  test_that(paste("patchwork's operators place both plots in either order, with", engine), {
    skip_unless_drawn_by(engine)
    plots <- list(
      Triangle = plot(design, engine = engine) + ggplot2::labs(title = "Triangle"),
      Curve = plot_fds(design, n = 50) + ggplot2::labs(title = "Curve")
    )
    alone <- lapply(plots, page_of)
    for (order in list(names(plots), rev(names(plots)))) {
      for (operator in c("+", "|", "/")) {
        page <- page_of(do.call(operator, unname(plots[order])), 14, 12)
        expect_holds(page, alone)
        shift <- place_of(order[[2]], page) - place_of(order[[1]], page)
        expect_gt(if (operator == "/") -shift[[2]] else shift[[1]], 4 * 72)
      }
    }
  })

  test_that(paste("a page of plots can be printed, nested, tagged and aligned, with", engine), {
    skip_unless_drawn_by(engine)
    withr::local_pdf(NULL)
    first <- plot(design, engine = engine)
    second <- plot(best, engine = engine)
    alone <- lapply(list(first, second), page_of)
    expect_holds(page_of(first + second, 14, printed = TRUE), alone)
    expect_holds(page_of(cowplot::plot_grid(first + second), 14), alone)
    expect_holds(page_of(cowplot::plot_grid(first, second, align = "hv", axis = "tblr"), 14), alone)
    expect_holds(page_of(first + patchwork::inset_element(second, 0.5, 0, 1, 1), 14), alone)

    nested <- (first | first / second) + patchwork::plot_annotation(tag_levels = "A")
    page <- page_of(nested, 14, 12)
    expect_holds(page, alone[c(1, 1, 2)])
    expect_true(all(c("(A) Tj", "(B) Tj", "(C) Tj") %in% marks_on(page)))

    n_legends <- function(plot) sum(marks_on(page_of(plot, 14)) == "(Replicates) Tj")
    expect_equal(n_legends(patchwork::wrap_plots(first, first)), 2)
    expect_equal(n_legends(patchwork::wrap_plots(first, first, guides = "collect")), 1)
    expect_equal(n_legends((first + first) & ggplot2::theme(legend.position = "none")), 0)
  })
}
