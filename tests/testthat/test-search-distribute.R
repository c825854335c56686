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
  local_slurm()
  login <- list(host = "login", threads = 2)
  expect_equal(threads(c("node", "other"), login), 16)
  expect_equal(threads(c("node", "other", "node"), login), 8)
  expect_equal(threads(rep("node", 20), login), 1)
  expect_equal(threads(c("node", "node"), list(host = "node", threads = 6)), 3)
  withr::local_envvar(SLURM_CPUS_PER_TASK = "4")
  expect_equal(threads(c("login", "login"), login), 4)
  local_slurm(CPUS_ON_NODE = 16, GTIDS = "0,1,2,3")
  expect_equal(threads(rep("node", 4), login), 4)
  expect_equal(threads("node", login), 4)
  expect_equal(threads(rep("node", 8), login), 2)
})

test_that("workers share the memory of their machine", {
  goal <- list(model = scheffe_model(12, 3), prior = list(draws = matrix(0, 1000, 0)))
  job <- new_job(list(goal), "choice", 300, 4, NULL)
  withr::local_options(mixchoice.max_memory = 4e9)
  expect_equal(share_threads(job, 8, c("node", "other"), "node"), 5)
  expect_equal(share_threads(job, 8, c("node", "node"), "node"), 2)
  expect_equal(share_threads(job, 8, rep("node", 8), "node"), 1)
})

test_that("the session's options hold on the workers, for that search alone", {
  cluster <- local_workers()
  parallel::clusterEvalQ(cluster, options(mixchoice.max_memory = 1000))
  search <- function(distribute) {
    choice_design(scheffe_model(6, 2), prior_normal(0, sd = 1, n_draws = 256), 24,
      n_starts = 2, seed = 1,
      control = search_control("exchange", max_passes = 1, distribute = distribute)
    )
  }
  withr::with_options(
    list(mixchoice.max_memory = 1e9), expect_identical(search(TRUE), search(FALSE))
  )
  withr::local_options(list(mixchoice.max_memory = NULL))
  refusal <- expect_refusal(search(TRUE), "A worker could not do its share")
  expect_match(conditionMessage(refusal$parent), "GB of memory")
})

test_that("every option of the package is sent to the workers, and no other", {
  withr::local_options(mixchoice.threads = 3, mixchoice.max_memory = 1e9, mc.cores = 1)
  expect_mapequal(package_options(), list(mixchoice.threads = 3, mixchoice.max_memory = 1e9))
})

test_that("each worker of a cluster says where it is", {
  local_workers()
  expect_equal(worker_hosts(2), rep(Sys.info()[["nodename"]], 2))
})
