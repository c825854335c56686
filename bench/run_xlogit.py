"""Times xlogit's panel mixed logit on the benchmark's answers.

Usage: python3 bench/run_xlogit.py answers.csv n_draws
The file has the columns respondent, observation, alternative and chosen, and then the terms. Prints
the seconds of processor, the log-likelihood, and the means and standard deviations.
"""

import sys
import time

import numpy as np
from xlogit import MixedLogit


def main(file: str, n_draws: int) -> None:
    table = np.loadtxt(file, delimiter=",", skiprows=1)
    respondent, observation, alternative, chosen = table[:, :4].T.astype(int)
    names = [f"term{k}" for k in range(table.shape[1] - 4)]
    model = MixedLogit()
    began = time.process_time()
    model.fit(
        table[:, 4:], chosen, names, alternative, observation, dict.fromkeys(names, "n"),
        panels=respondent, n_draws=n_draws, verbose=0,
    )
    print(time.process_time() - began, model.loglikelihood, *model.coeff_)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
