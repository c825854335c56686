# Each kind of question on a tablet. `codes` are those of a trial's options, with NA for none.
#
# fields(codes, plan, words, form)   the HTML of its inputs, with whatever `form` has already marked
# read(form, n, plan)                a word for each of `n` options, or a refusal

question_kinds <- function() {
  list(
    choice = list(
      fields = function(codes, plan, words, form) {
        labels <- c(option_labels(codes, words), if (plan$ties) words$tie)
        radio_group("pick", labels, form, element("span", words$question, class = "hidden"))
      },
      read = function(form, n, plan) {
        pick <- form_number(form, "pick", n + plan$ties)
        if (is.na(pick)) refusal() else as.integer(seq_len(n) == pick | pick > n)
      }
    ),
    rank = list(
      fields = function(codes, plan, words, form) {
        legends <- paste0(option_labels(codes, words), " ", element("small", words$rank))
        places <- seq_along(codes)
        Map(radio_group, paste0("rank", places), list(places), list(form), legends, "ranks")
      },
      read = function(form, n, plan) {
        ranks <- vapply(paste0("rank", seq_len(n)), form_number, 1L, form = form, most = n)
        if (!anyNA(ranks) && (plan$ties || !anyDuplicated(ranks))) ranks else refusal()
      }
    ),
    best_worst = list(
      fields = function(codes, plan, words, form) {
        ends <- c("best", "worst")
        Map(radio_group, ends, list(option_labels(codes, words)), list(form), words[ends])
      },
      read = function(form, n, plan) {
        ends <- vapply(c("best", "worst"), form_number, 1L, form = form, most = n)
        is_valid <- !anyNA(ends) && ends[[1]] != ends[[2]]
        if (is_valid) replace(rep("0", n), ends, names(ends)) else refusal()
      }
    ),
    rating = list(
      fields = function(codes, plan, words, form) {
        scale_field(rating_field(plan), words$scale, form, codes, words)
      },
      read = function(form, n, plan) read_scale_field(rating_field(plan), plan$scale, form)
    )
  )
}

# In place of an answer: the name of the label that says what is wrong.
refusal <- function(label = "invalid") {
  structure(label, class = "refusal")
}

is_refusal <- function(x) {
  inherits(x, "refusal")
}

rating_field <- function(plan) {
  if (is_long_scale(plan$scale)) "rating" else "pick"
}

further_field <- function(question, option) {
  paste0("q", question, "_", option)
}

# The main question, and then the further ones about each sample.
trial_fields <- function(codes, plan, words, form) {
  samples <- lapply(which(!is.na(codes) & length(plan$questions) > 0), function(option) {
    names <- further_field(seq_along(plan$questions), option)
    legends <- paste(codes[[option]], element("small", words$prompts, dir = "auto"))
    fields <- Map(scale_field, names, words$scales, list(form), legends, list(words))
    element("section", joined(unlist(fields)))
  })
  joined(unlist(c(question_kinds()[[plan$answer]]$fields(codes, plan, words, form), samples)))
}

# The answer as the log has it, or a refusal.
read_trial <- function(codes, plan, form) {
  further <- Map(function(scale, question) {
    lapply(seq_along(codes), function(option) {
      name <- further_field(question, option)
      if (is.na(codes[[option]])) "-" else read_scale_field(name, scale, form)
    })
  }, plan$questions, seq_along(plan$questions))
  main <- question_kinds()[[plan$answer]]$read(form, length(codes), plan)
  Find(is_refusal, c(list(main), unlist(further, recursive = FALSE))) %||%
    format_answer(c(list(main), further))
}

# The values of the buttons count from one. `layout` is a class of app.css.
radio_group <- function(name, labels, form, legend, layout = "codes") {
  values <- seq_along(labels)
  inputs <- start_tag(
    "input", type = "radio", name = name, value = values, required = TRUE,
    checked = values %in% form_number(form, name, length(labels))
  )
  is_worded <- layout == "codes" & !grepl("^[0-9]+$", labels)
  buttons <- element(
    "label", paste0(inputs, element("span", labels)), class = ifelse(is_worded, "worded", "")
  )
  element("fieldset", joined(
    element("legend", legend), element("div", joined(buttons), class = paste("options", layout))
  ))
}

scale_field <- function(name, scale, form, legend, words) {
  if (!is_long_scale(scale)) {
    is_short <- length(scale) <= 5 && is.null(names(scale)) && all(nchar(format_rating(scale)) < 4)
    return(radio_group(name, scale_labels(scale), form, legend, if (is_short) "ranks" else "scale"))
  }
  is_refused <- !is.null(form[[name]]) && is.na(form_decimal(form, name, scale))
  label <- joined(
    legend, element("small", scale_range(scale), class = "range"),
    if (is_refused) element("small", words$off_scale, class = "range warning")
  )
  joined(
    element("label", label, `for` = name, class = "code"),
    # A phone's keys for decimals may have no minus sign.
    number_field(
      name, id = name, value = as_html(form[[name]] %||% ""), maxlength = 30,
      `aria-invalid` = if (is_refused) "true",
      inputmode = if (min(scale) >= 0) "decimal" else "text"
    )
  )
}

read_scale_field <- function(name, scale, form) {
  if (is_long_scale(scale)) {
    value <- form_decimal(form, name, scale)
    return(if (is.na(value)) refusal("off_scale") else format_rating(value))
  }
  point <- form_number(form, name, length(scale))
  if (is.na(point)) refusal() else format_rating(scale[[point]])
}
