skip_if_not_installed("future.apply")
skip_on_cran()

sweetener <- paper_example("sweetener", kappa = 5)
find <- function(..., n_starts = 5) {
  control <- search_control(...)
  choice_design(sweetener$model, sweetener$prior, 7,
    n_starts = n_starts, seed = 1, control = control
  )
}

local_workers <- function(env = parent.frame()) {
  cluster <- parallel::makeCluster(2)
  old <- future::plan(future::cluster, workers = cluster)
  withr::defer(envir = env, {
    future::plan(old)
    try(parallel::stopCluster(cluster), silent = TRUE)
  })
  cluster
}

test_that("worker processes find the identical design and leave the seed alone", {
  local_workers()
  withr::local_seed(1)
  before <- .Random.seed
  for (start in list(NULL, sweetener$designs$I)) {
    for (method in c("auto", "exchange")) {
      expect_identical(find(method, start = start, distribute = TRUE), find(method, start = start))
    }
  }
  expect_identical(.Random.seed, before)
})

test_that("they do so for a distribution and for the best blend too", {
  local_workers()
  prior <- prior_normal(0, sd = 1)
  for (criterion in c("I", "best")) {
    search <- function(...) {
      choice_design(sweetener$model, prior, 7, 2, criterion,
        n_starts = 3, seed = 1, control = search_control(...)
      )
    }
    expect_identical(search(distribute = TRUE), search())
  }
})

test_that("a dead worker gives a clear error", {
  skip_on_os("windows")
  cluster <- local_workers()
  tools::pskill(parallel::clusterCall(cluster, Sys.getpid)[[2]], tools::SIGKILL)
  expect_refusal(find(distribute = TRUE), "A worker failed or died")
})

test_that("a search can be continued from a saved design", {
  file <- withr::local_tempfile()
  saveRDS(find("exchange", max_passes = 1, n_starts = 1), file)
  expect_lt(find(start = readRDS(file), n_starts = 1)$value, readRDS(file)$value)
})

test_that("workers share the cores of their machine, whatever future makes of mc.cores", {
  threads <- function(hosts, home) worker_threads(hosts, home, "node", cores = 16)
  withr::local_options(list(mc.cores = 1L, mixchoice.threads = NULL))
  withr::local_envvar(
    SLURM_CPUS_PER_TASK = NA, SLURM_CPUS_ON_NODE = NA,
    `_R_CHECK_LIMIT_CORES_` = NA, `_R_CHECK_PACKAGE_NAME_` = NA
  )
  login <- list(host = "login", threads = 2)
  expect_equal(threads(c("node", "other"), login), 16)
  expect_equal(threads(c("node", "other", "node"), login), 8)
  expect_equal(threads(rep("node", 20), login), 1)
  expect_equal(threads(c("node", "node"), list(host = "node", threads = 6)), 3)
  withr::local_envvar(SLURM_CPUS_PER_TASK = "4")
  expect_equal(threads(c("login", "login"), login), 4)
})

test_that("each worker of a cluster says where it is", {
  local_workers()
  expect_equal(worker_hosts(2), rep(Sys.info()[["nodename"]], 2))
})
