# Headless Chromium, driven through chromedriver's WebDriver protocol on loopback.

skip_without_browser <- function() {
  skip_on_cran()
  for (package in c("callr", "jsonlite", "shiny")) {
    skip_if_not_installed(package)
  }
  skip_if(!nzchar(Sys.which("chromedriver")), "chromedriver is not installed")
}

wait_until <- function(condition, seconds = 60) {
  deadline <- Sys.time() + seconds
  while (!isTRUE(tryCatch(suppressWarnings(condition()), error = function(error) FALSE))) {
    if (Sys.time() > deadline) stop("waited in vain for ", deparse1(body(condition)))
    Sys.sleep(0.05)
  }
}

is_listening <- function(port, host = "127.0.0.1") {
  tryCatch(
    is.null(close(suppressWarnings(socketConnection(host, port, timeout = 2)))),
    error = function(e) FALSE
  )
}

driver_call <- function(port, method, path, body = NULL) {
  json <- if (method == "POST") jsonlite::toJSON(
    body %||% setNames(list(), character()), auto_unbox = TRUE
  )
  bytes <- charToRaw(enc2utf8(paste(json, collapse = "")))
  socket <- socketConnection("127.0.0.1", port, blocking = TRUE, open = "r+b", timeout = 120)
  on.exit(close(socket))
  head <- sprintf(
    "%s %s HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: %d\r\n\r\n", method, path, length(bytes)
  )
  writeBin(c(charToRaw(head), bytes), socket)
  size <- 0
  while (nzchar(line <- readLines(socket, 1))) {
    size <- if (grepl("^content-length", tolower(line))) as.integer(sub(".*:", "", line)) else size
  }
  text <- rawToChar(readBin(socket, "raw", size))
  value <- jsonlite::fromJSON(`Encoding<-`(text, "UTF-8"), simplifyVector = FALSE)$value
  if (is.list(value) && !is.null(value$error)) stop(value$message)
  value
}

# A list of functions that act on one window of the given size.
local_browser <- function(width = 390, height = 844, frame = parent.frame()) {
  port <- httpuv::randomPort()
  driver <- callr::process$new(
    Sys.which("chromedriver"), paste0("--port=", port), cleanup_tree = TRUE
  )
  withr::defer(driver$kill_tree(), frame)
  wait_until(function() is_listening(port))
  flags <- c(
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
    "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage",
    if (Sys.info()[["effective_user"]] == "root") "--no-sandbox"
  )
  screen <- list(deviceMetrics = list(width = width, height = height, pixelRatio = 1))
  options <- list(`goog:chromeOptions` = list(args = flags, mobileEmulation = screen))
  session <- driver_call(port, "POST", "/session", list(capabilities = list(alwaysMatch = options)))
  send <- function(path, body = NULL, method = "POST") {
    driver_call(port, method, paste0("/session/", session$sessionId, path), body)
  }
  withr::defer(send("", method = "DELETE"), frame)
  find <- function(css) {
    paste0("/element/", send("/element", list(using = "css selector", value = css))[[1]])
  }
  run <- function(script) send("/execute/sync", list(script = script, args = list()))
  list(
    send = send, run = run, go = function(url) send("/url", list(url = url)),
    click = function(css) send(paste0(find(css), "/click")),
    type = function(css, text) send(paste0(find(css), "/value"), list(text = text)),
    name_of = function(css) send(paste0(find(css), "/computedlabel"), method = "GET"),
    wait_for = function(text) {
      wait_until(function() grepl(text, run("return document.body.innerText"), fixed = TRUE))
    }
  )
}

# tasting_app() in an R process of its own.
local_server <- function(plan, file, port, ..., frame = parent.frame()) {
  server <- callr::r_bg(
    function(...) shiny::runApp(mixchoice::tasting_app(...)),
    list(plan, file, port = port, pin = "2468", ...), stdout = NULL, stderr = NULL
  )
  withr::defer(server$kill(), frame)
  wait_until(function() is_listening(port))
  server
}
