# ?mixchoice_guide is generated from docs/guide.md, which is not in the tarball. These tests read
# both from a checkout, or from the copy of it that `make test` puts beside its check.

roots <- test_path("..", "..", c(".", file.path("..", "source")))
root <- roots[file.exists(file.path(roots, "docs", "guide.md"))][1]
skip_if(is.na(root), "docs/ is not at hand")

guide <- readLines(file.path(root, "docs", "guide.md"), encoding = "UTF-8")
page <- tools::parse_Rd(file.path(root, "man", "mixchoice_guide.Rd"), encoding = "UTF-8")

words <- function(lines) {
  unlist(regmatches(lines, gregexpr("[[:alnum:]%=~?]+", lines)))
}
guide_words <- words(guide[guide != "| question | answer |"])

test_that("the guide's help page has the words of docs/guide.md, as text", {
  text <- words(utils::capture.output(tools::Rd2txt(page, options = list(
    underline_titles = FALSE, itemBullet = "* "
  ))))
  expect_equal(text[text != "Description"], guide_words, info = "Run `make document`.")
})

test_that("as HTML, it has a table row for each question, and links to the functions", {
  html <- paste(utils::capture.output(tools::Rd2HTML(page, dynamic = TRUE)), collapse = " ")
  rows <- regmatches(html, gregexpr("<tr>\\s*<td style.*?</tr>", html, perl = TRUE))[[1]]
  rows <- gsub("<[^>]+>|&[a-z]+;", " ", rows)
  expect_equal(lapply(rows, words), lapply(grep("^[|] .*[?] [|]", guide, value = TRUE), words))
  expect_match(html, "<a href=\"[^\"]*choice_design[^\"]*\">choice_design</a>")
})

test_that("the site and the README list every vignette", {
  vignettes <- sub("[.]Rmd$", "", dir(file.path(root, "vignettes"), "[.]Rmd$"))
  site <- paste(readLines(file.path(root, "_pkgdown.yml")), collapse = " ")
  articles <- sub(".*articles:[^[]*[[]([^]]*)[]].*", "\\1", site)
  expect_setequal(words(articles), vignettes)
  readme <- paste(readLines(file.path(root, "README.md")), collapse = " ")
  expect_true(all(vapply(paste0("vignettes/", vignettes, ".Rmd"), grepl, NA, readme, fixed = TRUE)))
})
