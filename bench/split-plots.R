# Split plots, beside skpr where that is installed, and beside published designs where daewr is.

# lintr does not follow source(), which brings the helpers of the other measurements.
# nolint start: object_usage_linter.

two_settings <- list(z1 = c(-1, 1), z2 = c(-1, 1))

plot_problem <- function(model, n_runs, n_blocks, per_block, published = NULL) {
  list(
    model = model, n_runs = n_runs, n_blocks = n_blocks, per_block = per_block,
    published = published
  )
}

sixty_runs <- function(per_block) {
  plot_problem(scheffe_model(mixture_region(4, process = two_settings), 2), 60, 12, per_block)
}

split_plot_problems <- list(
  `split plot: 60 runs, one setting` = function() sixty_runs("z1"),
  `split plot: 60 runs, two settings` = function() sixty_runs(c("z1", "z2")),
  `split plot: 60 runs, the recipe` = function() sixty_runs("recipe"),
  `split plot: vinyl, 28 runs` = function() {
    terms <- c(model_terms(scheffe_model(3, 2), TRUE), crossed_terms, "z1:z2")
    model <- scheffe_model(mixture_region(3, process = two_settings), terms = terms)
    plot_problem(model, 28, 7, c("z1", "z2"), "SPMPV")
  },
  `split plot: vinyl, 40 runs` = function() {
    region <- mixture_region(3, c(0.47, 0, 0.15), c(0.85, 0.25, 0.28), process = two_settings)
    terms <- c("x1", "x2", "x3", "x1:x2", crossed_terms, "z1:z2")
    plot_problem(scheffe_model(region, terms = terms), 40, 10, "recipe", "vinyl")
  }
)

crossed_terms <- as.vector(outer(c("x1", "x2", "x3"), c("z1", "z2"), paste, sep = ":"))

published_plots <- function(name) {
  runs <- get(utils::data(list = name, package = "daewr", envir = environment()))
  cbind(runs[-1], block = as.integer(runs[[1]]))
}

# skpr chooses the whole plots first, and then their runs, from the vertices, their midpoints and
# the centre, at three levels of each setting.
skpr_plots <- function(p) {
  region <- p$model$region
  q <- length(region$ingredients)
  vertices <- as.matrix(unique(region_vertices(region)[region$ingredients]))
  pairs <- utils::combn(nrow(vertices), 2)
  middles <- (vertices[pairs[1, ], ] + vertices[pairs[2, ], ]) / 2
  blends <- unique(data.frame(rbind(vertices, middles, colMeans(vertices)), row.names = NULL))
  candidates <- merge(blends[-q], expand.grid(z1 = -1:1, z2 = -1:1))
  hard <- if (identical(p$per_block, "recipe")) region$ingredients[-q] else p$per_block
  terms <- slack_terms(model_terms(p$model, TRUE), region$ingredients[[q]])
  is_hard <- vapply(terms, function(term) all(all.vars(str2lang(term)) %in% hard), NA)
  set.seed(1)
  plots <- skpr::gen_design(
    unique(candidates[hard]), stats::reformulate(terms[is_hard]), p$n_blocks, progress = FALSE
  )
  size <- p$n_runs / p$n_blocks
  runs <- skpr::gen_design(
    candidates, stats::reformulate(terms), p$n_runs, splitplotdesign = plots,
    blocksizes = size, varianceratio = 1, progress = FALSE
  )
  runs <- as.data.frame(runs)[names(candidates)]
  runs[[region$ingredients[[q]]]] <- pmax(1 - rowSums(runs[region$ingredients[-q]]), 0)
  cbind(runs, block = rep(seq_len(p$n_blocks), each = size))
}

# skpr needs an intercept, so it gets the same model without the `last` ingredient.
slack_terms <- function(terms, last) {
  terms <- sub(paste0("^", last, ":"), "", sub(paste0(":", last, "$"), "^2", setdiff(terms, last)))
  sub("(.*\\^2)", "I(\\1)", terms)
}

# Efficiencies are relative to the design that mixchoice finds for that criterion.
measure_split_plot <- function(p) {
  search <- function(criterion) {
    rules <- design_rules(per_block = p$per_block)
    mixture_design(p$model, p$n_runs, criterion, rules = rules, n_blocks = p$n_blocks, seed = 1)
  }
  score <- function(runs) design_criteria(as_mixture_design(runs, p$model, block_sd = 1))
  found <- list(`D s` = seconds(d <- search("D")$value), `I s` = seconds(i <- search("I")$value))
  if (!is.null(p$published) && is_installed("daewr")) {
    scores <- score(published_plots(p$published))
    found[c("published D %", "published I %")] <- 100 * c(exp(d - scores$D), i / scores$I)
  }
  if (is_installed("skpr")) {
    time <- seconds(runs <- skpr_plots(p))
    found[c("skpr s", "skpr D %")] <- c(time, 100 * exp(d - score(runs)$D))
  }
  columns <- c("D s", "I s", "published D %", "published I %", "skpr s", "skpr D %")
  stats::setNames(found[columns], columns)
}

# nolint end
