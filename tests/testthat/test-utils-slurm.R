# The default threads on a node of 64 cores, of which the job has 24.
threads_with <- function(...) {
  withr::local_options(list(mc.cores = NULL, mixchoice.threads = NULL))
  local_slurm(CPUS_ON_NODE = 24, ...)
  expect_silent(default_threads(NULL, cores = 64))
}

test_that("the tasks on a node share its cores", {
  expect_equal(threads_with(GTIDS = "1,3,5,7", TASKS_PER_NODE = "4(x2)", NTASKS = 8), 6)
  expect_equal(threads_with(STEP_TASKS_PER_NODE = 2, TASKS_PER_NODE = 24), 12)
  expect_equal(threads_with(NTASKS_PER_NODE = 5), 4)
  expect_equal(threads_with(NTASKS = 6, JOB_NUM_NODES = 2), 8)
  expect_equal(threads_with(TASKS_PER_NODE = 48), 1)
})

test_that("each node finds its own entry in a list of tasks", {
  on_node <- function(id) threads_with(TASKS_PER_NODE = "2(x3),12,4(x10)", NODEID = id)
  expect_equal(vapply(c(0, 2, 3, 4, 13), on_node, 1), c(12, 12, 2, 6, 6))
  expect_equal(vapply(c(14, NA), on_node, 1), c(2, 2))
})

test_that("a batch script that runs R itself has all the job's cores on its node", {
  expect_equal(threads_with(GTIDS = "0", TASKS_PER_NODE = 24, NTASKS = 24, NODEID = 0), 24)
})

test_that("the cores that were asked for each task are not shared out again", {
  expect_equal(threads_with(CPUS_PER_TASK = 4, GTIDS = "0,1,2"), 4)
})

test_that("a count of tasks that makes no sense is passed over", {
  for (odd in c("many", "0", "-2", "2(x", ",")) {
    expect_equal(threads_with(TASKS_PER_NODE = odd, GTIDS = "none", NTASKS = odd), 24)
  }
})
