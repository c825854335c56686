# The PIN and the sessions that guard the organiser's page.

# This many wrong PINs lock the page for a minute. Each further one doubles that, up to an hour.
free_guesses <- 5
# An organiser is signed out after this many seconds without a request.
session_seconds <- 900

new_secret <- function(n_digits) {
  paste(run_engine("secret", list(n_digits = n_digits), NULL), collapse = "")
}

check_pin <- function(pin, call) {
  text <- if (is_number(pin) && pin == round(pin) && pin >= 0) sprintf("%.0f", pin) else pin
  text <- if (rlang::is_string(text) && validEnc(text)) plain_digits(enc2utf8(text)) else ""
  if (!nchar(text) %in% 4:64) {
    abort_must(pin, "text of 4 to 64 characters", "pin", call)
  }
  text
}

clock <- function() {
  as.double(Sys.time())
}

# The seconds until a PIN is looked at again. While the page is locked, a guess tells nothing.
seconds_locked <- function(app) {
  ceiling(app$locked_until - clock())
}

# The token of a new session; NULL if the PIN is wrong.
sign_in <- function(app, pin) {
  if (!identical(plain_digits(pin), app$pin)) {
    app$n_wrong <- app$n_wrong + 1
    if (app$n_wrong >= free_guesses) {
      app$locked_until <- clock() + min(3600, 60 * 2^(app$n_wrong - free_guesses))
    }
    return(NULL)
  }
  app$n_wrong <- 0
  token <- new_secret(40)
  app$sessions[[token]] <- clock()
  token
}

sign_out <- function(app, tokens) {
  app$sessions <- app$sessions[!names(app$sessions) %in% tokens]
  app$reports[tokens] <- NULL
}

session_cookie <- function(token) {
  list(`Set-Cookie` = paste0("organiser=", token, "; HttpOnly; SameSite=Strict"))
}

# The token of a live session that is in the cookies; NULL if there is none.
session_token <- function(app, cookies) {
  sign_out(app, names(which(clock() - app$sessions >= session_seconds)))
  tokens <- regmatches(
    cookies, gregexpr("(?<=organiser=)[0-9]{40}", cookies, perl = TRUE, useBytes = TRUE)
  )
  token <- intersect(unlist(tokens), names(app$sessions))[1]
  if (length(token) == 1 && !is.na(token)) {
    app$sessions[[token]] <- clock()
    token
  }
}
