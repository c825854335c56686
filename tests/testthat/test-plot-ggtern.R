test_that("the default engine leaves ggplot2 as it was, and its plots can be saved", {
  skip_on_cran()
  skip_unless_drawn_by("ggtern")
  result <- callr::r(function() {
    library(mixchoice)
    loaded_early <- isNamespaceLoaded("ggtern")
    ggplot2::theme_set(ggplot2::theme_bw(15))
    theme <- ggplot2::theme_get()
    grDevices::pdf(NULL)
    ternary <- plot(paper_example("cocktail")$designs$I)
    ordinary <- ggplot2::ggplot(datasets::cars, ggplot2::aes(!!quote(speed))) +
      ggplot2::geom_bar() + ggplot2::labs(caption = "A caption")
    sizes <- vapply(list(ternary, ordinary), function(plot) {
      print(plot)
      file.size(ggplot2::ggsave(tempfile(fileext = ".pdf"), plot, width = 5, height = 4))
    }, 1)
    list(loaded_early = loaded_early, kept = identical(theme, ggplot2::theme_get()), sizes = sizes)
  })
  expect_false(result$loaded_early)
  expect_true(result$kept)
  expect_true(all(result$sizes > 4000))
})

design <- paper_example("cocktail")$designs$I

test_that("ggtern is the default, and draws every layer", {
  skip_unless_drawn_by("ggtern")
  withr::local_pdf(NULL)
  expect_s3_class(plot(design)$coordinates, "CoordTern")
  expect_silent(print(plot(design, design, shade = "variance", engine = "ggtern")))
  fills <- function(engine) {
    grep(" scn$", marks_on(page_of(plot(design, engine = engine))), value = TRUE)
  }
  expect_equal(setdiff(fills("ggplot2"), fills("ggtern")), character())
})

test_that("a ggtern that cannot draw is refused with the reason, and is not the default", {
  before <- the$ggtern_problem
  withr::defer(assign("ggtern_problem", before, the))
  the$ggtern_problem <- "ggtern is not in working order."
  expect_refusal(plot(design, engine = "ggtern"), "not available: ggtern is not")
  expect_false(inherits(plot(design), "mixchoice_ggtern"))
})

test_that("a ternary plot has the rows and columns of any other, with or without a caption", {
  skip_unless_drawn_by("ggtern")
  withr::local_pdf(NULL)
  shape <- function(engine, caption) {
    table <- ggplot2::ggplotGrob(plot(design, engine = engine) + ggplot2::labs(caption = caption))
    c(dim(table), unlist(ggplot2::find_panel(table)))
  }
  expect_equal(shape("ggtern", NULL), shape("ggplot2", NULL))
  expect_equal(shape("ggtern", "A caption"), shape("ggplot2", "A caption"))
})

test_that("ggtern's plot takes labels and a theme, and is printed as it is saved", {
  skip_unless_drawn_by("ggtern")
  plot <- plot(design, engine = "ggtern") + ggplot2::labs(title = "Above", caption = "Below") +
    ggplot2::theme(legend.position = "none", plot.margin = ggplot2::margin(0, 0, 0, 100))
  page <- page_of(plot)
  expect_s3_class(plot, "mixchoice_ggtern")
  expect_gt(place_of("Above", page)[[2]], place_of("Below", page)[[2]])
  expect_gt(place_of("Above", page)[[1]], 99)
  expect_false("(Replicates) Tj" %in% marks_on(page))
  expect_equal(marks_on(page_of(plot, printed = TRUE)), marks_on(page))
})

for (engine in c("ggplot2", "ggtern")) {
  test_that(paste("a ternary plot with a caption becomes a grob, with", engine), {
    skip_unless_drawn_by(engine)
    withr::local_pdf(NULL)
    plot <- plot(design, engine = engine) + ggplot2::labs(caption = "A caption")
    table <- ggplot2::ggplotGrob(plot)
    captions <- table$grobs[table$layout$name == "caption"]
    expect_equal(unlist(lapply(captions, function(x) x$children[[1]]$label)), "A caption")
    expect_silent(grid::grid.draw(plot))
    expect_silent(grid::grid.draw(plot_fds(paper_example("cocktail")$designs, n = 50)))
  })
}
