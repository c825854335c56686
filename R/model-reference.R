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

# Returns the reference in three forms: for the engine (`point`), for storing (`given`), and in
# words (`label`).
resolve_reference <- function(reference, model, response, call) {
  if (!response_of(response)$relative(model)) {
    return(absolute_reference(reference, response, call))
  }
  if (!is.null(reference) && !is.character(reference)) {
    return(mixture_reference(reference, model, call))
  }
  region <- model$region
  varying <- varying_ingredients(region)
  last <- utils::tail(varying, 1)
  usual <- usual_reference(model, last)
  current <- current_term(model)
  given <- c(reference, current, usual$name)[[1]]
  check_choice(given, unique(c("last", "average", varying, current)), "reference", call)
  if (given %in% current) {
    point <- engine_points(model$current$point, model)
    return(list(point = point, given = given, label = "the current product"))
  }
  if (given == "average") {
    return(list(point = given, given = given, label = paste0(format_reference(given), usual$why)))
  }
  vertex_reference(region, if (given == "last") last else given, given, call)
}

# The `name` of the default reference when there is no current product, and `why` if that needs
# explaining.
usual_reference <- function(model, last) {
  own <- model_kind(model)$usual_reference
  if (!is.null(own)) {
    return(list(name = own))
  }
  if (in_region(t(region_vertex(model$region, last)), model$region)) {
    return(list(name = "last"))
  }
  list(name = "average", why = paste0(" (the ", last, " vertex is outside the region)"))
}

# The mixture is stored after any rescaling, so that a message about that appears only once.
mixture_reference <- function(reference, model, call) {
  region <- model$region
  table <- as_table(reference, "reference", call)
  point <- read_alternatives(table, model, "reference", call, optional = TRUE, cure = NULL)[1, ]
  columns <- find_columns(table, region_columns(region), "reference", call)
  centred <- intersect(names(region$process), names(columns)[is.na(columns)])
  unknown <- setdiff(names(table), c("", reserved_names, names(table)[columns]))
  if (length(unknown) > 0 && length(centred) > 0) {
    warn(c(
      "{.arg reference} has {.val {unknown}}, which the region does not have.",
      i = "It gives no value for {.val {centred}}, so the centre is used."
    ))
  }
  stated <- mixture_table(point, region)[setdiff(names(columns), centred)]
  given <- lapply(stated, as.vector)
  if (all(vapply(given, is.numeric, NA))) {
    given <- unlist(given)
  }
  named <- any(nzchar(names(table)))
  list(
    point = engine_points(point, model), given = if (named) given else unname(given),
    label = format_reference(given)
  )
}

# Checks a reference and reads any mixture in it, so that resolve_reference() can then be called
# repeatedly without repeating a message.
settle_reference <- function(reference, model, call) {
  reference <- check_reference(reference, call)
  if (is.null(reference) || is.character(reference)) {
    return(reference)
  }
  mixture_reference(reference, model, call)$given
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

vertex_reference <- function(region, ingredient, given, call) {
  vertex <- region_vertex(region, ingredient)
  equalities <- region$equalities
  if (!is.null(equalities) && any(abs(excess_over(t(vertex), equalities)) > float_noise)) {
    abort(
      "The {ingredient} vertex breaks {.code {equalities$label}}, so the model says nothing about
       it. Use another {.arg reference}.",
      call
    )
  }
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
model_utilities <- function(model, betas, at, reference, call, response = "choice") {
  utilities_from(
    model, betas, at, reference_point(reference, model, response, call), call, response
  )
}

reference_point <- function(reference, model, response, call) {
  resolve_reference(check_reference(reference, call), model, response, call)$point
}

utilities_from <- function(model, betas, at, point, call, response) {
  check_memory(3 * nrow(betas) * length(at) / length(region_columns(model$region)), "newdata", call)
  args <- list(problem = problem_args(model, response, betas), at = at, reference = point)
  matrix(run_engine("utilities", args, call), nrow(betas))
}
