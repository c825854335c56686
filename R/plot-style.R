# The look that all plots share. Every palette can be read with any common colour blindness.

ink <- "grey15"

# Okabe and Ito's colours if there are enough of them, and otherwise viridis.
discrete_colours <- function(n) {
  okabe_ito <- unname(grDevices::palette.colors(palette = "Okabe-Ito"))[c(6, 7, 4, 2, 3, 8, 5, 9)]
  if (n <= length(okabe_ito)) okabe_ito[seq_len(n)] else grDevices::hcl.colors(n)
}

# From light to medium, so that dark lines stand out on all of them.
band_colours <- function(n, shade) {
  palette <- grDevices::hcl.colors(9, if (shade == "variance") "YlGnBu" else "YlOrRd", rev = TRUE)
  grDevices::colorRampPalette(palette[1:6])(n)
}

plot_theme <- function() {
  ggplot2::theme_minimal() +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      plot.background = ggplot2::element_rect(fill = "white", colour = NA),
      strip.text = ggplot2::element_text(face = "bold", size = ggplot2::rel(0.95))
    )
}

# Stacks one data frame for each design, with the design's name as the factor `design`.
stack_designs <- function(designs, rows) {
  tables <- Map(function(design, name) {
    table <- rows(design)
    if (NROW(table) > 0) cbind(design = factor(name, names(designs)), table)
  }, designs, names(designs))
  do.call(rbind, unname(tables))
}

# `parts` has a list of named tables for each design. This stacks the tables of each name.
stack_parts <- function(parts) {
  names <- unique(unlist(lapply(parts, names)))
  lapply(stats::setNames(nm = names), function(name) stack_designs(parts, function(x) x[[name]]))
}

plot_notes <- function(notes) {
  if (length(notes) > 0) {
    list(
      ggplot2::labs(caption = wrap_lines(paste(notes, collapse = " "), 75)),
      ggplot2::theme(plot.caption = ggplot2::element_text(hjust = 0, colour = "grey30"))
    )
  }
}

wrap_lines <- function(text, width) {
  paste(strwrap(text, width), collapse = "\n")
}

# Breaks lines only between the items.
wrap_list <- function(items, width) {
  line <- (cumsum(nchar(items) + 2) - 3) %/% width
  paste(tapply(items, line, toString), collapse = ",\n")
}

amount_title <- function(region, scale) {
  total <- region_total(region)
  real <- if (total == 1) "Proportion" else paste("Amount, of", format_number(total, 7))
  if (scale == "pseudo") "Pseudocomponent" else real
}

facet_designs <- function(designs, ...) {
  if (length(designs) > 1) ggplot2::facet_wrap("design", ...)
}

whole_breaks <- function(limits) {
  unique(round(pretty(limits, 8)))
}
