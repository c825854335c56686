#' @rdname opdesmixr
#' @export
mnl_plot_result <- function(res_alg, ...) {
  legacy_plot(res_alg, "choice", current_env(), ...)
}

#' @rdname opdesmixr
#' @export
gaussian_plot_result <- function(res_alg) {
  legacy_plot(res_alg, "measured", current_env())
}

# As in opdesmixr, the plot is drawn even where its value is not printed.
legacy_plot <- function(result, response, call, ..., shade = "none") {
  fields <- c("X_orig", "X", "opt_crit_value_orig", "opt_crit_value")
  if (missing(result) || !is.list(result) || !all(fields %in% names(result))) {
    abort_must(result, "the result of a coordinate exchange", "res_alg", call)
  }
  result <- without_settings(result, response)
  designs <- lapply(result[fields[1:2]], legacy_design, 1, response, "res_alg", call)
  names(designs) <- paste(c("Original:", "Final:"), format_number(unlist(result[fields[3:4]])))
  plot <- plot_designs(designs, ..., shade = shade)
  print(plot)
  invisible(plot)
}

#' @rdname opdesmixr
#' @export
plot_cox_direction <- function(x_in, comp = NULL, n_points = 3) {
  call <- current_env()
  if (length(check_vector(x_in)) != 3) {
    abort_must(x_in, "a mixture of 3 ingredients", "x_in", call)
  }
  links <- do.call(rbind, lapply(unique(check_numbers(comp %||% 1:3, "comp")), function(comp) {
    points <- barycentric(t(legacy_cox_points(x_in, comp, n_points, "x_in", call)))
    cbind(points, link = comp, replicates = 1)
  }))
  scene <- list(points = barycentric(x_in), links = links, designs = list(NULL))
  scene_plot(scene, view_of(mixture_region(3), call), "proportion", "auto", call)
}
