"""One round of many studies with BoTorch. Usage: run_botorch.py kind n_new data.csv blends.csv

For the kind "pairs", the data have the columns `case`, `count` and the ingredients, in two rows for
each pair. For "runs" the second column is the measurement. The result has `n_new` new blends for
each case, or with 0 the blend of highest posterior mean. Its first two columns are the case and the
processor seconds that it took.

Pairs get PairwiseGP with the logit likelihood, which is the true one, and
qExpectedUtilityOfBestOption. Runs get SingleTaskGP and qLogNoisyExpectedImprovement.
"""

import multiprocessing
import sys
import time
import warnings
from functools import partial

import numpy as np
import torch

# With recent versions of torch, GPyTorch imports only without scripting.
torch.jit.script = lambda function, *args, **kwargs: function

from botorch.acquisition import AcquisitionFunction, PosteriorMean
from botorch.acquisition.logei import qLogNoisyExpectedImprovement
from botorch.acquisition.preference import qExpectedUtilityOfBestOption
from botorch.exceptions import ModelFittingError
from botorch.fit import fit_gpytorch_mll
from botorch.models import SingleTaskGP
from botorch.models.likelihoods.pairwise import PairwiseLogitLikelihood
from botorch.models.model import Model
from botorch.models.pairwise_gp import PairwiseGP, PairwiseLaplaceMarginalLogLikelihood
from botorch.optim import optimize_acqf
from gpytorch.mlls import ExactMarginalLogLikelihood


def fit(kind: str, x: torch.Tensor, y: np.ndarray) -> Model:
    if kind == "runs":
        model = SingleTaskGP(x, torch.tensor(y).unsqueeze(-1))
        likelihood = ExactMarginalLogLikelihood(model.likelihood, model)
    else:
        winners = np.repeat(np.arange(len(y)), y.astype(int))
        comparisons = torch.tensor(np.column_stack([winners, winners ^ 1]))
        model = PairwiseGP(x, comparisons, likelihood=PairwiseLogitLikelihood())
        likelihood = PairwiseLaplaceMarginalLogLikelihood(model.likelihood, model)
    try:
        fit_gpytorch_mll(likelihood)
    except ModelFittingError:
        pass  # The hyperparameters keep their starting values.
    return model.eval()


def maximise(function: AcquisitionFunction, size: int, n: int, restarts: int) -> np.ndarray:
    blends, _ = optimize_acqf(
        function,
        bounds=torch.stack([torch.zeros(size), torch.ones(size)]),
        q=n,
        num_restarts=restarts,
        raw_samples=32 * restarts,
        equality_constraints=[(torch.arange(size), torch.ones(size), 1.0)],
        options={"maxiter": 50},
        retry_on_optimization_warning=False,
    )
    blends = blends.detach().clamp(min=0).numpy()
    return blends / blends.sum(axis=1, keepdims=True)


def one_round(kind: str, n_new: int, rows: np.ndarray) -> np.ndarray:
    torch.manual_seed(int(rows[0, 0]) + 1000 * len(rows))
    began, x = time.process_time(), torch.tensor(rows[:, 2:])
    model = fit(kind, x, rows[:, 1])
    if n_new == 0:
        blends = maximise(PosteriorMean(model), x.shape[1], 1, 8)
    elif kind == "runs":
        blends = maximise(qLogNoisyExpectedImprovement(model, x), x.shape[1], n_new, 4)
    else:
        blends = maximise(qExpectedUtilityOfBestOption(model), x.shape[1], n_new, 2)
    labels = np.tile([rows[0, 0], time.process_time() - began], (len(blends), 1))
    return np.hstack([labels, blends])


def main(kind: str, n_new: str, data_file: str, blends_file: str) -> None:
    warnings.simplefilter("ignore")
    torch.set_default_dtype(torch.float64)
    torch.set_num_threads(1)
    table = np.genfromtxt(data_file, delimiter=",", skip_header=1)
    cases = [table[table[:, 0] == case] for case in np.unique(table[:, 0])]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        found = pool.map(partial(one_round, kind, int(n_new)), cases, chunksize=1)
    np.savetxt(blends_file, np.vstack(found), delimiter=",")


if __name__ == "__main__":
    main(*sys.argv[1:])
