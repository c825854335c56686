# The names that people give to columns of labels.

# The usual names of a column of people, and of one of blocks.
people_words <- paste0(
  "panell?ists?|judges?|assessors?|tasters?|testers?|raters?|respondents?|subjects?|",
  "participants?|consumers?|persons?|evaluators?|observers?|operators?"
)
time_words <- "blocks?|sessions?|days?|batch(es)?"

is_named_like <- function(names, words) {
  pattern <- paste0(
    "^(", paste(words, collapse = "|"), ")([.]?(id|no|nr|num|number|code|name))?[.]?$"
  )
  grepl(pattern, loose_name(names))
}
