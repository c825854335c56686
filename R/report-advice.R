# Whether to go on: what another round would gain, and how the first page says so.

# A round is worth holding if it gains this much utility, or this share of the possible saving.
worthwhile <- c(utility = 0.04, saving = 0.1)

# Desirabilities run from 0 to 1, so they spread over about two units of a half.
worthwhile_gain <- function(facts) {
  worthwhile[["utility"]] * if (is.null(facts$best$desirabilities)) facts$utility_unit else 0.5
}

# What is `left` to gain, what another round would `gain` of that, and whether it `is_worthwhile`.
# Without a forecast, a round is taken to gain a third. Even if it is not, there may be much left.
prospects <- function(facts) {
  best <- facts$best
  forecast <- facts$forecast
  if (!is.null(best$minimise)) {
    left <- max(best$saving$more, 0)
    gain <- forecast$saving_after - forecast$saving_now
    least <- worthwhile[["saving"]] * (max(best$saving$saving, 0) + left)
  } else {
    left <- mean(best$regret)
    gain <- forecast$now - forecast$after
    least <- worthwhile_gain(facts)
  }
  gain <- min(max(c(gain, left / 3)[[1]], 0), left)
  list(left = left, gain = gain, is_worthwhile = gain > least, is_much_left = left > 5 * least)
}

format_advice <- function(facts) {
  if (!is.null(facts$waiting)) {
    return(paste0(
      "Wait. Round ", facts$waiting$number, " has answers from only ", facts$waiting$n_answered,
      " of its ", count_planned(facts$waiting), " people, and the rest may change this report."
    ))
  }
  if (!is.null(facts$best$conflict)) {
    return("Do not launch. Either make more batches to look for such a recipe, or loosen a limit.")
  }
  outlook <- prospects(facts)
  if (is.na(outlook$is_worthwhile)) {
    return("Go on. These data are too few to say how far off this recipe may be.")
  }
  budget <- if (!is.null(facts$forecast)) {
    format_budget(facts$contents$settings[c("n_batches", "n_respondents")])
  }
  c(
    if (outlook$is_worthwhile) {
      "Another round is worth holding."
    } else {
      "Another round like these would add little."
    },
    if (is.null(budget)) "It might" else paste0("With ", sub(", ", " and ", budget), ", it should"),
    format_gain(facts, outlook),
    if (!outlook$is_worthwhile && outlook$is_much_left) "A larger round might do more.",
    format_confirming(facts, outlook$is_worthwhile)
  )
}

format_gain <- function(facts, outlook) {
  best <- facts$best
  if (!is.null(best$minimise)) {
    if (is_all_saved(best)) {
      return(paste0("save no more in ", best$minimise$name, ", and neither would any other."))
    }
    is_slight <- outlook$gain <= 0.02 * outlook$left
    return(paste0(
      "save ", if (is_slight) "hardly any" else paste("about", format_number(outlook$gain, 2)),
      " more in ", best$minimise$name, ". Perfect knowledge would save about ",
      format_number(outlook$left, 2), " more."
    ))
  }
  if (facts$is_liking && is.null(best$wishes)) {
    if (!outlook$is_worthwhile) {
      return("win over less than one more person in 100.")
    }
    n <- count_of(in_a_hundred(outlook$gain) - 50, "more person", "more people")
    return(paste("lead to a recipe that about", n, "in 100 would choose."))
  }
  paste0("improve ", gain_noun(facts), " by about ", format_number(signif(outlook$gain, 2)), ".")
}

gain_noun <- function(facts) {
  if (is.null(facts$best$desirabilities)) fit_words(facts$fit)$noun else "overall desirability"
}

format_confirming <- function(facts, goes_on) {
  if (facts$is_kept || nrow(facts$best$mixture) > 1) {
    return(NULL)
  }
  opening <- if (goes_on) "If you stop here instead, " else "Before a launch, "
  if (is.null(facts$test)) {
    return(paste0(opening, "make the recipe afresh and check it."))
  }
  n <- facts$test$n_respondents
  size <- if (facts$test$test$kind == "two samples") {
    paste(count_of(n, "batch", "batches"), "of each")
  } else {
    count_of(n, "person", "people")
  }
  paste0(
    opening, "confirm the recipe in a direct comparison with today's product. That takes ", size,
    if (n > 500) ", because the result is so close", "."
  )
}
