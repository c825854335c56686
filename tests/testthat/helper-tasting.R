juice_region <- function(...) {
  mixture_region(c("mango", "blackcurrant", "lemon"), lower = c(60, 30, 20), total = 200, ...)
}

# Random sets of `n_alts`, drawn from a few blends so that those recur.
recurring_design <- function(n_sets, n_alts = 2, n_blends = 6,
                             model = scheffe_model(juice_region(), 1), seed = 1) {
  blends <- sample_region(model$region, n_blends, seed = seed)
  rows <- withr::with_seed(seed, as.vector(replicate(n_sets, sample(n_blends, n_alts))))
  as_choice_design(cbind(choice_set = rep(seq_len(n_sets), each = n_alts), blends[rows, ]), model)
}

rated_design <- function(n_runs, model = scheffe_model(juice_region(), 1)) {
  as_mixture_design(sample_region(model$region, n_runs, seed = 1), model)
}

# Random ranks for each row of a plan's sheet, in which more mango is liked better.
simulated_ranks <- function(sheet, seed = 1) {
  utility <- sheet$mango / 30 - withr::with_seed(seed, log(rexp(nrow(sheet))))
  stats::ave(-utility, sheet$respondent, sheet$trial, FUN = rank)
}

# A request to a tasting, without a server. `form` makes it a POST.
ask <- function(app, query = "", form = NULL, cookie = NULL) {
  force(app)
  values <- vapply(enc2utf8(as.character(form)), utils::URLencode, "", reserved = TRUE)
  body <- charToRaw(paste(names(form), values, sep = "=", collapse = "&"))
  answer_request(app, list(
    QUERY_STRING = paste0("?", query), REQUEST_METHOD = if (is.null(form)) "GET" else "POST",
    HTTP_COOKIE = cookie, rook.input = list(read = function(n) utils::head(body, n))
  ))
}

hidden_values <- function(page) {
  found <- regmatches(page, gregexpr("name=\"\\w+\" value=\"[^\"]*\">", page))[[1]]
  stats::setNames(sub(".*value=\"(.*)\">", "\\1", found), sub("name=\"(\\w+).*", "\\1", found))
}

# The form that a taster would send for their next question.
next_form <- function(app, taster, ...) {
  c(hidden_values(ask(app, paste0("taster=", taster))$content), ...)
}

local_tasting <- function(plan, file = withr::local_tempfile(.local_envir = frame), ...,
                          question = NULL, labels = NULL, frame = parent.frame()) {
  new_tasting(plan, file, "2468", question, labels, NULL)
}

# The page that follows a request, as a browser would show it.
followed <- function(app, reply, cookie = NULL) {
  address <- reply$headers$Location
  if (is.null(address)) reply else ask(app, substring(address, 2), cookie = cookie)
}

main_text <- function(reply) {
  html <- sub("(?s).*<main[^>]*>", "", reply$content, perl = TRUE)
  trimws(gsub("\\s+", " ", gsub("<[^>]*>", " ", html)))
}

session_of <- function(reply) {
  sub(";.*", "", reply$headers$`Set-Cookie`)
}

# A function that sends the organiser's form, or none, and returns the next page.
signed_in <- function(app) {
  cookie <- session_of(ask(app, "organiser", c(pin = "2468")))
  function(..., query = "organiser") {
    form <- if (...length() > 0) c(token = sub(".*=", "", cookie), ...)
    followed(app, ask(app, query, form, cookie), cookie)
  }
}

# What the buttons in the list of voids send, from the latest void to the first.
undo_forms <- function(page) {
  list <- sub("(?s).*<ul id=\"voids\">|(?s).*", "", page$content, perl = TRUE)
  forms <- grep(">Undo<", strsplit(list, "</form>", fixed = TRUE)[[1]], value = TRUE)
  lapply(forms, function(form) c(hidden_values(form)[-1], action = "restore"))
}

sweetness <- c(`Too weak` = -2, -1, `About right` = 0, 1, `Too sweet` = 2)
