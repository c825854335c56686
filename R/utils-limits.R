# The limits are stated in ?mixchoice.
max_ingredients <- 150 # The simplex's volume, 1 / (q - 1)!, must stay within double precision.
max_terms <- 2000
max_alts <- 100
max_starts <- 1e6
max_parameters <- 500 # Where people differ.
max_segments <- 20
max_nodes <- 1e5
max_coefficient <- 1e6

# Differences below this come from floating-point arithmetic, not from the user.
float_noise <- 1e-9
# Other optimisers cross a bound by up to this share of a whole.
solver_noise <- 1e-6

# Asking the system about its memory takes longer than a job on this many numbers.
small_job <- 1e5

memory_limit <- function(call) {
  limit <- getOption("mixchoice.max_memory") %||% min(8e9, 0.8 * free_memory())
  check_positive(limit, infinite = TRUE, arg = "options(mixchoice.max_memory)", call = call)
}

# What Linux can still give this process. A refused allocation in Rust would end the R session.
free_memory <- function() {
  number <- function(file, label = "") {
    lines <- tryCatch(suppressWarnings(readLines(file)), error = function(error) NULL)
    text <- sub(paste0("^", label, "\\s*"), "", lines[startsWith(as.character(lines), label)][1])
    suppressWarnings(as.double(sub("\\s.*", "", text)))
  }
  free <- c(
    1024 * number("/proc/meminfo", "MemAvailable:"), number("/sys/fs/cgroup/memory.max"),
    number("/proc/self/limits", "Max address space") - 1024 * number("/proc/self/status", "VmSize:")
  )
  max(min(free, Inf, na.rm = TRUE), 1e7)
}

# Refuses a computation on `n_doubles` numbers before any of them is allocated.
check_memory <- function(n_doubles, args, call = caller_env()) {
  limit <- if (n_doubles < small_job) Inf else memory_limit(call)
  if (8 * n_doubles > limit) {
    abort(c(
      "This would need about {gigabytes(8 * n_doubles)} of memory; the limit is
       {gigabytes(limit)}.",
      i = "Reduce {.or {.arg {args}}}, or raise {.code options(mixchoice.max_memory = )}
           if the machine has more."
    ), call)
  }
}

gigabytes <- function(bytes) {
  paste(format_count(signif(bytes / 1e9, 2)), "GB")
}

default_threads <- function(call) {
  threads <- getOption("mixchoice.threads", engine_cores())
  threads <- check_count(threads, arg = "options(mixchoice.threads)", call = call)
  limited <- !tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")
  checking <- limited || nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_"))
  if (checking) min(threads, 2L) else threads
}

# The number of threads that fit in memory when each needs `each` numbers beside the `shared` ones.
fit_threads <- function(threads, shared, each, args, call) {
  check_memory(shared + each, args, call)
  threads <- min(threads %||% default_threads(call), 1024)
  if (shared + threads * each < small_job) {
    return(threads)
  }
  max(1, min(threads, (memory_limit(call) / 8 - shared) %/% each))
}

check_magnitude <- function(x, arg, call, limit = max_coefficient) {
  huge <- which(abs(x) > limit)[1]
  if (!is.na(huge)) {
    abort(c(
      "{.arg {arg}} must lie within {format_count(limit)} of zero, but {locate(x, huge)} is
       {format(x[[huge]])}.",
      i = "Coefficients are on the logit scale, where a difference of 10 makes a choice certain."
    ), call)
  }
  x
}
