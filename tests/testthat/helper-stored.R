# The path of something that was stored in version 1 of the format. Only a release has the credits
# of its crates, and it leaves these files out.
stored <- function(name) {
  path <- testthat::test_path("fixtures", "format-1", name)
  is_release <- nzchar(system.file("AUTHORS", package = "mixchoice"))
  testthat::skip_if(is_release && !file.exists(path), "a release has no stored objects")
  path
}
