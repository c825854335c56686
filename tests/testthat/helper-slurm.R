# Mocks a Slurm job that has just these variables, named without "SLURM_". R CMD check's own limit
# on threads is lifted meanwhile.
local_slurm <- function(..., env = parent.frame()) {
  cleared <- c(
    grep("^SLURM_", names(Sys.getenv()), value = TRUE),
    "_R_CHECK_LIMIT_CORES_", "_R_CHECK_PACKAGE_NAME_"
  )
  given <- c(...)
  variables <- setNames(rep(NA, length(cleared)), cleared)
  variables[sprintf("SLURM_%s", names(given))] <- as.character(given)
  withr::local_envvar(variables, .local_envir = env)
}
