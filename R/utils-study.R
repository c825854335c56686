# A study may stand in for the fit, the data or the plan of some functions. They hand their call
# over to the study stage, which fills in what the study holds and calls them again.

# `verb` is the name of the function, and `frame` its frame.
with_study <- function(study, verb, frame) {
  UseMethod("with_study")
}
