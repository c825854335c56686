test_that("R CMD check gets at most two threads", {
  withr::local_options(mixchoice.threads = 16)
  withr::local_envvar(`_R_CHECK_LIMIT_CORES_` = NA, `_R_CHECK_PACKAGE_NAME_` = NA)
  expect_equal(default_threads(NULL), 16)
  withr::local_envvar(`_R_CHECK_LIMIT_CORES_` = "TRUE")
  expect_equal(default_threads(NULL), 2)
})

test_that("large problems are within the memory limit", {
  withr::local_options(mixchoice.max_memory = 8e9)
  threads <- function(q, n_sets, n_draws) {
    prior <- list(draws = matrix(0, n_draws, 0))
    job <- new_job(
      list(list(model = scheffe_model(q, 3), prior = prior)), "choice", n_sets, 4, NULL
    )
    search_threads(job, 2, NULL)
  }
  expect_equal(threads(12, 10000, 2000), 2)
  expect_equal(threads(6, 1e5, 1e5), 2)
  expect_equal(threads(12, 300, 8000), 1)
  expect_refusal(threads(20, 1500, 20000), "GB of memory")
})

test_that("under a memory cap, what would not fit is refused", {
  skip_on_cran()
  skip_if_not(Sys.info()[["sysname"]] == "Linux")
  code <- "tryCatch(mixchoice::sample_region(3, 5e7), mixchoice_error = function(e) cat('refused'))"
  command <- paste("ulimit -v 1500000;", file.path(R.home("bin"), "Rscript"), "-e", shQuote(code))
  withr::local_envvar(R_TESTS = "", OPENBLAS_NUM_THREADS = "1")
  expect_equal(system(command, intern = TRUE), "refused")
})

test_that("the default threads stay within Slurm's allocation and mc.cores", {
  threads <- function(task = NA, node = NA, allowed = NULL, own = NULL) {
    withr::local_options(list(mc.cores = allowed, mixchoice.threads = own))
    local_slurm(CPUS_PER_TASK = task, CPUS_ON_NODE = node)
    expect_silent(default_threads(NULL, cores = 64))
  }
  expect_equal(threads(), 64)
  expect_equal(threads(task = "4", node = "16"), 4)
  expect_equal(threads(node = "16"), 16)
  expect_equal(threads(task = "128"), 64)
  expect_equal(threads(task = "4", allowed = 3), 3)
  expect_equal(threads(allowed = 0), 1)
  expect_equal(threads(task = "4", allowed = 3, own = 8), 8)
  for (odd in list("many", NA, Inf, 1:2, sum)) {
    expect_equal(threads(task = "4(x2)", allowed = odd), 64)
  }
})

# The free memory of a mock system that has these files, and 64 GiB available.
free_with <- function(...) {
  root <- withr::local_tempdir()
  files <- list(..., "proc/meminfo" = c("MemTotal: 99999999 kB", "MemAvailable:   67108864 kB"))
  for (name in names(files)) {
    dir.create(dirname(file.path(root, name)), recursive = TRUE, showWarnings = FALSE)
    writeLines(files[[name]], file.path(root, name))
  }
  free_memory(root)
}

test_that("free memory is within the limits of cgroup v1", {
  groups <- c("5:cpu,cpuacct:/other", "4:memory:/job/step", "0::/")
  unlimited <- "9223372036854771712"
  expect_equal(2.5e9, free_with(
    "proc/self/cgroup" = groups,
    "sys/fs/cgroup/memory/other/memory.limit_in_bytes" = "100000000",
    "sys/fs/cgroup/memory/job/memory.limit_in_bytes" = "3000000000",
    "sys/fs/cgroup/memory/job/memory.stat" = c("total_rss_huge 7", "total_rss 500000000"),
    "sys/fs/cgroup/memory/job/step/memory.limit_in_bytes" = unlimited
  ))
  container <- function(limit) {
    free_with("proc/self/cgroup" = groups, "sys/fs/cgroup/memory/memory.limit_in_bytes" = limit)
  }
  expect_equal(container("2000000000"), 2e9)
  expect_equal(container(unlimited), 2^36)
})

test_that("free memory is within the limits of cgroup v2", {
  expect_equal(3e9, free_with(
    "proc/self/cgroup" = "0::/job/step",
    "sys/fs/cgroup/job/memory.max" = "4000000000",
    "sys/fs/cgroup/job/memory.stat" = c("anon 1000000000", "file 2900000000"),
    "sys/fs/cgroup/job/step/memory.max" = "max"
  ))
  expect_equal(free_with("sys/fs/cgroup/memory.max" = "2000000000"), 2e9)
})

test_that("a control group's shared memory counts as used, and its cached files do not", {
  version_1 <- function(...) {
    free_with(
      "sys/fs/cgroup/memory/memory.limit_in_bytes" = "4000000000",
      "sys/fs/cgroup/memory/memory.stat" = c("total_cache 3000000000", "total_rss 500000000", ...)
    )
  }
  expect_equal(version_1("shmem 7", "total_shmem 2000000000"), 1.5e9)
  expect_equal(version_1("total_inactive_anon 2000000000", "total_active_anon 500000000"), 1.5e9)
  version_2 <- function(...) {
    free_with(
      "sys/fs/cgroup/memory.max" = "4000000000",
      "sys/fs/cgroup/memory.stat" = c("anon 500000000", "file 3000000000", ...)
    )
  }
  expect_equal(version_2("shmem_thp 7", "shmem 2000000000", "inactive_anon 2500000000"), 1.5e9)
  expect_equal(version_2("shmem 2000000000", "pagetables 100000000"), 1.4e9)
  expect_equal(version_2("active_anon 500000000", "unevictable 1000000000"), 2.5e9)
})

test_that("a system that says nothing sets no limit", {
  expect_equal(free_memory(withr::local_tempdir()), Inf)
})
