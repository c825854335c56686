# The limits are stated in ?mixchoice.
max_ingredients <- 150 # The simplex's volume, 1 / (q - 1)!, must stay within double precision.
max_terms <- 2000
max_alts <- 100
max_starts <- 1e6
max_candidates <- 1e6
max_parameters <- 500 # Of a mixed or latent-class logit model.
max_segments <- 20
max_nodes <- 1e5
max_coefficient <- 1e6

# Differences below this come from floating-point arithmetic, not from the user.
float_noise <- 1e-9
# Results from other optimisers can cross a bound by up to this share of the total.
solver_noise <- 1e-6

# Jobs on fewer numbers than this skip the memory check, which would take longer than the job.
small_job <- 1e5

memory_limit <- function(n_doubles, call) {
  limit <- getOption("mixchoice.max_memory") %||% min(8e9, 0.8 * recent_free_memory(n_doubles))
  check_positive(limit, infinite = TRUE, arg = "options(mixchoice.max_memory)", call = call)
}

# Asking the system takes longer than many jobs. So an answer from the last second will do for a job
# that needs under a fiftieth of it.
recent_free_memory <- function(n_doubles) {
  now <- proc.time()[["elapsed"]]
  if (!isTRUE(abs(now - the$free$time) < 1) || 50 * 8 * n_doubles > the$free$bytes) {
    the$free <- list(time = now, bytes = free_memory())
  }
  the$free$bytes
}

# The bytes of memory that Linux can still give this process. They are checked beforehand, because a
# failed allocation in Rust would end the R session.
free_memory <- function(root = "") {
  proc <- function(file, label) system_number(file.path(root, "proc", file), label)
  free <- c(
    1024 * proc("meminfo", "MemAvailable:"), cgroup_room(root),
    proc("self/limits", "Max address space") - 1024 * proc("self/status", "VmSize:")
  )
  max(min(free, Inf, na.rm = TRUE), 1e7)
}

# Where versions 1 and 2 of Linux's control groups record their memory limit and its use. Cached
# files do not count as used, since the kernel can reclaim them. `used` lists two ways to add up the
# rest from memory.stat, and the larger sum is taken. The first goes by the kind of memory, and
# includes shared memory, such as files in /dev/shm and other tmpfs. The second goes by the kernel's
# lists of pages, so it also finds locked files, and shared memory on a kernel too old to report it
# by name.
cgroup_versions <- list(
  list(
    line = "^[0-9]+:([^:]*,)?memory(,[^:]*)?:", mount = "memory", limit = "memory.limit_in_bytes",
    used = list(
      c("total_rss", "total_shmem"),
      c("total_active_anon", "total_inactive_anon", "total_unevictable")
    )
  ),
  list(
    line = "^0::", mount = ".", limit = "memory.max",
    used = list(
      c("anon", "shmem", "kernel_stack", "pagetables", "slab_unreclaimable", "sock"),
      c("active_anon", "inactive_anon", "unevictable")
    )
  )
)

# The free memory in this process's control group and in each group above it. All of them count,
# because a scheduler sets its limit on the job but runs the process in a subgroup. A container sees
# its own group at the top.
cgroup_room <- function(root) {
  lines <- system_lines(file.path(root, "proc/self/cgroup"))
  unlist(lapply(cgroup_versions, function(version) {
    path <- sub(paste0(version$line, "/"), "", grep(version$line, lines, value = TRUE))
    top <- file.path(root, "sys/fs/cgroup", version$mount)
    groups <- Reduce(file.path, c(top, unlist(strsplit(path, "/"))), accumulate = TRUE)
    vapply(groups, function(group) {
      limit <- system_number(file.path(group, version$limit))
      if (is.na(limit) || limit > 2^60) {
        return(Inf)
      }
      limit - max(vapply(version$used, cgroup_bytes, 1, group = group))
    }, 1)
  }))
}

cgroup_bytes <- function(keys, group) {
  file <- file.path(group, "memory.stat")
  sum(vapply(paste0(keys, " "), system_number, 1, file = file), na.rm = TRUE)
}

system_lines <- function(file) {
  lines <- if (file.exists(file)) {
    tryCatch(suppressWarnings(readLines(file)), error = function(error) NULL)
  }
  as.character(lines)
}

# The number after `label` at the start of a line; NA if there is none.
system_number <- function(file, label = "") {
  lines <- system_lines(file)
  text <- sub(paste0("^", label, "\\s*"), "", lines[startsWith(lines, label)][1])
  suppressWarnings(as.double(sub("\\s.*", "", text)))
}

# Refuses a computation on `n_doubles` numbers before any of them is allocated.
check_memory <- function(n_doubles, args, call = caller_env()) {
  limit <- if (n_doubles < small_job) Inf else memory_limit(n_doubles, call)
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

# The number of cores to use: the smallest of the machine's `cores`, Slurm's allocation and
# `allowed`. A setting that is not a number is ignored, since it belongs to another program.
usable_cores <- function(cores = engine_cores(), allowed = getOption("mc.cores"), ...) {
  allowed <- if (rlang::is_scalar_atomic(allowed)) suppressWarnings(as.integer(allowed))
  max(1L, min(cores, slurm_cores(...), allowed, na.rm = TRUE))
}

default_threads <- function(call, ...) {
  threads <- getOption("mixchoice.threads") %||% usable_cores(...)
  threads <- check_count(threads, arg = "options(mixchoice.threads)", call = call)
  limited <- !tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")
  checking <- limited || nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_"))
  if (checking) min(threads, 2L) else threads
}

# The number of threads that fit in memory, when each thread stores `each` numbers of its own and
# all of them share a further `shared` numbers.
fit_threads <- function(threads, shared, each, args, call) {
  check_memory(shared + each, args, call)
  threads <- min(threads %||% default_threads(call), 1024)
  if (shared + threads * each < small_job) {
    return(threads)
  }
  max(1, min(threads, (memory_limit(shared + threads * each, call) / 8 - shared) %/% each))
}

check_magnitude <- function(x, arg, call, limit = max_coefficient, is_utility = missing(limit)) {
  huge <- which(abs(x) > limit)[1]
  if (!is.na(huge)) {
    abort(c(
      "{.arg {arg}} must lie within {format_count(limit)} of zero, but {locate(x, huge)} is
       {format(x[[huge]])}.",
      i = if (is_utility) {
        "For choices, coefficients are on the logit scale, where a difference of 10 makes a choice
         certain. For a measured response, use a larger unit."
      }
    ), call)
  }
  x
}
