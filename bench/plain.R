# The paper's algorithm in plain R, as a baseline where opdesmixr is not installed. It keeps the
# other sets' information while one set changes, and otherwise does what the formulas say.

plain_pass <- function(design, draws, order, criterion, moments) {
  subsets <- plain_subsets(dim(design)[[1]], order)
  set_information <- function(set) {
    terms <- vapply(subsets, function(s) apply(set[s, , drop = FALSE], 2, prod), set[1, ])
    lapply(seq_len(nrow(draws)), function(k) {
      p <- proportions(exp(drop(terms %*% draws[k, ])))
      crossprod(terms, (diag(p) - tcrossprod(p)) %*% terms)
    })
  }
  phi <- function(rest, own) {
    root <- chol(rest + own)
    if (criterion == "D") exp(-2 * mean(log(diag(root)))) else sum(chol2inv(root) * moments)
  }
  total <- Reduce(function(a, b) Map(`+`, a, b), apply(design, 3, set_information))
  for (s in seq_len(dim(design)[[3]])) {
    rest <- Map(`-`, total, set_information(design[, , s]))
    loss <- function(set) {
      tryCatch(mean(mapply(phi, rest, set_information(set))), error = function(error) 1e100)
    }
    design[, , s] <- plain_set(design[, , s], loss)
    total <- Map(`+`, rest, set_information(design[, , s]))
  }
  design
}

plain_set <- function(set, loss) {
  for (j in seq_len(ncol(set))) {
    for (i in seq_len(nrow(set))) {
      others <- proportions(replace(set[, j] + 1e-12, i, 0))
      moved <- function(share) `[<-`(set, , j, replace((1 - share) * others, i, share))
      along <- function(share) loss(moved(share))
      shares <- c(set[i, j], 0, 1, optimize(along, 0:1, tol = 1e-4)$minimum)
      set <- moved(shares[[which.min(vapply(shares, along, 1))]])
    }
  }
  set
}

# One start of Fedorov's exchange, which always makes the best swap of a run for a row of `terms`.
plain_fedorov <- function(terms, n_runs, seed) {
  runs <- withr::with_seed(seed, sample(nrow(terms), n_runs))
  repeat {
    scaled <- terms %*% solve(crossprod(terms[runs, ]) + diag(1e-12, ncol(terms)))
    variance <- rowSums(scaled * terms)
    gain <- outer(1 + variance, 1 - variance[runs]) + tcrossprod(scaled, terms[runs, ])^2
    if (max(gain) < 1 + 1e-6) {
      return(crossprod(terms[runs, ]))
    }
    best <- arrayInd(which.max(gain), dim(gain))
    runs[[best[[2]]]] <- best[[1]]
  }
}
