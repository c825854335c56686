# Predicted utilities, and what they are compared with.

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
  if (!response_of(response)$relative(model)) {
    return(absolute_reference(reference, response, call))
  }
  region <- model$region
  if (!is.null(reference) && !is.character(reference)) {
    return(mixture_reference(reference, region, call))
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

# What is stored is the mixture as it was read, so that any message about it comes only once.
mixture_reference <- function(reference, region, call) {
  table <- as_table(reference, "reference", call)
  point <- read_mixtures(table, region, "reference", call, optional = TRUE)[1, ]
  columns <- find_columns(table, region_columns(region), "reference", call)
  centred <- intersect(names(region$process), names(columns)[is.na(columns)])
  unknown <- setdiff(names(table), c("", reserved_names, names(table)[columns]))
  if (length(unknown) > 0 && length(centred) > 0) {
    warn(c(
      "{.arg reference} has {.val {unknown}}, which the region does not.",
      i = "It lacks {.val {centred}}, for which the centre is used."
    ))
  }
  stated <- mixture_table(point, region)[setdiff(names(columns), centred)]
  given <- lapply(stated, as.vector)
  if (all(vapply(given, is.numeric, NA))) {
    given <- unlist(given)
  }
  named <- any(nzchar(names(table)))
  list(point = point, given = if (named) given else unname(given), label = format_reference(given))
}

# A checked reference that can be resolved again and again without repeating any message.
settle_reference <- function(reference, region, call) {
  reference <- check_reference(reference, call)
  if (is.null(reference) || is.character(reference)) {
    return(reference)
  }
  mixture_reference(reference, region, call)$given
}

absolute_reference <- function(reference, response, call) {
  if (!is.null(reference)) {
    abort(
      "With a measured response or a none option, predictions are absolute. Leave {.arg reference}
       out.",
      call
    )
  }
  list(point = "none", label = response_of(response)$origin)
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
    parts <- trim(paste(names(reference), format_number(reference)))
    return(paste("the mixture", enumerate(parts)))
  }
  switch(reference,
    last = "the last ingredient's vertex",
    average = "the region's average utility",
    paste("the", reference, "vertex")
  )
}

# The utility of each alternative in `at` (a column) for each row of `betas` (a row).
model_utilities <- function(model, betas, at, reference, call) {
  check_memory(3 * nrow(betas) * length(at) / length(region_columns(model$region)), "newdata", call)
  reference <- resolve_reference(check_reference(reference, call), model, "choice", call)
  args <- list(problem = problem_args(model, "choice", betas), at = at, reference = reference$point)
  matrix(run_engine("utilities", args, call), nrow(betas))
}
