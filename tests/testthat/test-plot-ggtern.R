test_that("the default engine leaves ggplot2 as it was, and its plots can be saved", {
  skip_on_cran()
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

test_that("ggtern draws every layer where it can, and is refused with the reason elsewhere", {
  design <- paper_example("cocktail")$designs$I
  if (nzchar(ggtern_problem())) {
    expect_refusal(plot(design, engine = "ggtern"), "not available")
  } else {
    withr::local_pdf(NULL)
    expect_s3_class(plot(design)$coordinates, "CoordTern")
    expect_silent(print(plot(design, design, shade = "variance", engine = "ggtern")))
  }
})

test_that("a ternary plot with a caption becomes a grob, to stand beside others", {
  withr::local_pdf(NULL)
  plot <- plot(paper_example("cocktail")$designs$I) + ggplot2::labs(caption = "A caption")
  table <- ggplot2::ggplotGrob(plot)
  captions <- table$grobs[table$layout$name == "caption"]
  expect_equal(unlist(lapply(captions, function(x) x$children[[1]]$label)), "A caption")
  expect_silent(grid::grid.draw(plot))
  expect_silent(grid::grid.draw(plot_fds(paper_example("cocktail")$designs, n = 50)))
})
