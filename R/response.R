# A response is what is observed of a set. A design stores its name, and everything that depends on
# it is an element of its list:
#
# noun                       for messages
# engine(model)              the name of its response in the engine
# relative(model)            whether only differences are seen. One linear term is then dropped, a
#                            set identifies one coefficient fewer, and predictions need a reference
# origin                     what absolute predictions are compared with, if that needs saying
# uses_draws                 whether its information depends on the coefficients
# is_choice                  whether people pick one option of each set
# block_effects              whether each block shifts it, so that a fit has to estimate that
# repeats(n, sigma, call)    the information in `n` answers to a set, counted in that of one
# prefers(gap, sigma)        the share of people who rank two alternatives by their utilities
# least_alts(model)          the fewest alternatives in a set
# unit, title                what a set is called in a sentence, and on an axis
# size_arg                   the argument that gives the number of sets
# format_size(dim)           the size of an array of mixtures, in words
# set_column                 the column that numbers the sets in tables and files
# labels(n_sets, n_alts)     the first columns of a design's table
# read(x, model, arg, call)  a user's design as a `table`, the `order` of its rows, and `n_alts`

responses <- function() {
  list(
    choice = choice_response,
    measured = measured_response
  )
}

response_of <- function(name) {
  responses()[[name]]
}

# The first response whose sets a table numbers, or else the first of all.
table_response <- function(table, arg, call) {
  columns <- vapply(responses(), `[[`, "", "set_column")
  names(columns)[[which.max(!is.na(find_columns(table, columns, arg, call)))]]
}

# The most coefficients that one set can identify.
set_rank <- function(model, response, n_alts) {
  n_alts - response_of(response)$relative(model)
}

format_size <- function(dim, response) {
  response_of(response)$format_size(dim)
}
