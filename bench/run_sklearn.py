"""Predicts with scikit-learn's Gaussian process. Usage: run_sklearn.py runs.csv predictions.csv

The runs have the columns `case`, `y` and the ingredients. Rows without `y` are predicted. For each
case, Matérn and squared-exponential kernels with a length scale for each ingredient are tuned by
marginal likelihood from four starts each, and the better is used.
"""

import sys
import warnings

import numpy as np
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, Matern, WhiteKernel


def predict(x: np.ndarray, y: np.ndarray, new: np.ndarray) -> np.ndarray:
    lengths = np.full(x.shape[1], 0.5)
    fits = [
        GaussianProcessRegressor(
            ConstantKernel(1.0, (1e-2, 1e4)) * shape + WhiteKernel(0.05, (1e-8, 2.0)),
            normalize_y=True,
            n_restarts_optimizer=3,
            random_state=0,
        ).fit(x, y)
        for shape in (Matern(lengths, (0.03, 100.0), nu=2.5), RBF(lengths, (0.03, 100.0)))
    ]
    return max(fits, key=lambda fit: fit.log_marginal_likelihood_value_).predict(new)


def main(runs_file: str, predictions_file: str) -> None:
    warnings.simplefilter("ignore")
    table = np.genfromtxt(runs_file, delimiter=",", skip_header=1)
    predictions = []
    for case in np.unique(table[:, 0]):
        rows = table[table[:, 0] == case]
        known = ~np.isnan(rows[:, 1])
        predictions.append(predict(rows[known, 2:], rows[known, 1], rows[~known, 2:]))
    np.savetxt(predictions_file, np.concatenate(predictions))


if __name__ == "__main__":
    main(*sys.argv[1:])
