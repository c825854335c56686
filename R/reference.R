# What predicted utilities are compared with.

check_reference <- function(reference, call = caller_env()) {
  if (is.null(reference) || rlang::is_string(reference)) {
    return(as.vector(reference))
  }
  if (is_alternative(reference)) {
    return(as.list(reference))
  }
  if (!is.numeric(reference)) {
    what <- "\"last\", \"average\", an ingredient's name or a mixture"
    abort_must(reference, what, "reference", call)
  }
  check_vector(reference, "reference", call)
}

# The reference as the engine takes it (`point`), as it can be stored (`given`), and in words.
resolve_reference <- function(reference, model, response, call) {
  if (response == "measured" || model$no_choice) {
    return(absolute_reference(reference, response, call))
  }
  region <- model$region
  if (!is.null(reference) && !is.character(reference)) {
    point <- read_mixtures(reference, region, "reference", call, optional = TRUE)[1, ]
    shown <- if (is.null(names(reference))) point[region$ingredients] else reference
    return(list(point = point, given = reference, label = format_reference(shown)))
  }
  last <- utils::tail(region$ingredients, 1)
  cut_off <- !in_region(t(region_vertex(region, last)), region)
  given <- reference %||% if (cut_off) "average" else "last"
  check_choice(given, unique(c("last", "average", region$ingredients)), "reference", call)
  if (given == "average") {
    why <- if (cut_off) paste0(" (the ", last, " vertex is outside the region)")
    return(list(point = given, given = given, label = paste0(format_reference(given), why)))
  }
  vertex_reference(region, if (given == "last") last else given, given)
}

absolute_reference <- function(reference, response, call) {
  if (!is.null(reference)) {
    abort(
      "With a measured response or a none option, predictions are absolute. Leave {.arg reference}
       out.",
      call
    )
  }
  list(point = "none", label = if (response == "choice") "the none option")
}

vertex_reference <- function(region, ingredient, given) {
  vertex <- region_vertex(region, ingredient)
  note <- if (!in_region(t(vertex), region)) {
    " (outside the region)"
  } else if (given == "last") {
    " (the last ingredient)"
  }
  label <- paste0(format_reference(ingredient), note)
  list(point = c(vertex, process_centre(region)), given = given, label = label)
}

format_reference <- function(reference) {
  if (!is.character(reference)) {
    return(paste("the mixture", enumerate(trim(paste(names(reference), format_number(reference))))))
  }
  switch(reference,
    last = "the last ingredient's vertex",
    average = "the region's average utility",
    paste("the", reference, "vertex")
  )
}
