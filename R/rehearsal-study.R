# The simulated studies of a rehearsal.

# What all the studies share. Rows that differ only in their number of rounds are one way, which is
# run once and decided after each of those rounds. A first round depends on no answers, so each way
# has one.
rehearsal_stage <- function(ways, settings, panel, seed, call) {
  sizes <- ways[names(ways) != "n_rounds"]
  way_of <- do.call(combined_levels, unname(as.list(sizes)))
  stage <- list(
    settings = settings, model = settings$model, panel = panel, way_of = way_of,
    n_rounds = ways$n_rounds, decision = settings_for(settings, "decision"),
    sizes = lapply(match(seq_len(max(way_of)), way_of), function(row) {
      Filter(Negate(is.na), as.list(sizes[row, ]))
    })
  )
  stage$firsts <- lapply(stage$sizes, function(size) {
    first <- quietly_read(rehearsed_round(stage$model, size, stage, seed, call))
    rehearsed_answers(first, function(blends) 0 * blends[[1]], stage, 1, call)
    first
  })
  for (name in setdiff(names(settings_for(settings, "fit_choices", "fit_mixture")), unlist(
    setting_names()[ifelse(ways$answer == "rating", "fit_mixture", "fit_choices")]
  ))) {
    abort("{.arg {name}} does not apply to this kind of {.arg answer}. Leave it out.", call)
  }
  stage$cost <- stage$firsts[[1]]$round$minimise$cost
  stage$space <- decision_space(stage$firsts[[1]], call)
  stage
}

rehearsed_round <- function(fit, size, stage, seed, call) {
  settings <- c(stage$settings, size)
  settings$n_alts <- if (size$answer != "rating") settings$n_alts
  settled_round(fit, settings, stage$decision, seed, call)
}

rehearsed_answers <- function(design, liking, stage, seed, call) {
  panel <- stage$panel
  if (design$answer != "rating") {
    panel[c("sigma", "generosity", "scale")] <- NULL
  }
  call_for("simulate_choices", c(list(design, liking, seed = seed), panel), call)
}

# A row for each row of the rehearsal.
rehearse_truth <- function(truth, stage) {
  utility <- function(points) true_liking(truth$liking, points, stage$model$region, NULL)
  with_own_seed(truth$seed, quietly_read({
    middle <- mean(range(stage$panel$scale %||% 0)) - mean(utility(stage$space$pool))
    ends <- vector("list", length(stage$way_of))
    for (way in seq_along(stage$sizes)) {
      level <- if (stage$sizes[[way]]$answer == "rating") middle else 0
      liking <- function(blends) level + utility(t(data.matrix(blends)))
      rows <- which(stage$way_of == way)
      ends[rows] <- rehearse_study(way, stage$n_rounds[rows], liking, stage, truth$seed)
    }
    chosen <- do.call(cbind, lapply(ends, `[[`, "point"))
    cbind(
      row = seq_along(ends), judge_choices(chosen, utility, stage, NULL),
      is_stopped = vapply(ends, `[[`, NA, "is_stopped")
    )
  }))
}

# The recommended `point` after each of these numbers of rounds, and whether the study `is_stopped`.
rehearse_study <- function(way, n_rounds, liking, stage, seed) {
  design <- stage$firsts[[way]]
  tables <- ends <- list()
  for (round in seq_len(max(n_rounds))) {
    if (round > 1 && !is.null(design)) {
      design <- tryCatch(
        rehearsed_round(fit, stage$sizes[[way]], stage, seed + round, NULL),
        mixchoice_unplannable = function(error) NULL
      )
    }
    if (!is.null(design)) {
      tables[[round]] <- rehearsed_answers(design, liking, stage, seed + round, NULL)
      fit <- fit_rounds(tables, stage$settings, stage$model, NULL)
    }
    if (round %in% n_rounds) {
      end <- list(point = rehearsed_decision(fit, stage), is_stopped = is.null(design))
      ends <- c(ends, list(end))
    }
  }
  ends
}

# Parity with the best blend is judged on draws. Every other decision needs only the estimates.
rehearsed_decision <- function(fit, stage) {
  needs_draws <- !is.null(stage$cost) && is.null(stage$model$current)
  args <- c(list(fit, n_draws = if (needs_draws) 200 else 1), stage$decision)
  best <- call_for("best_mixture", args, NULL)
  if (isTRUE(best[["current"]]$keep)) stage$model$current$point else data.matrix(best$mixture)[1, ]
}
