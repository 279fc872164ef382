"""Times the Python peers: `peers.py TASK FILE [ARGUMENT…]` prints its answer as JSON. Times are in milliseconds."""
import json
import statistics
import sys
import time
import warnings

import numpy as np
import scipy.optimize
from scipy.special import expit
from sklearn.datasets import load_svmlight_file
from sklearn.linear_model import LogisticRegression

warnings.simplefilter("ignore")


class Reached(Exception):
    """Carries the objective at the first point that is within tolerance."""


def timed(work, runs=3):
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def load(path):
    features, labels = load_svmlight_file(path)
    features.indices = features.indices.astype(np.int32)
    features.indptr = features.indptr.astype(np.int32)
    return features, labels


def signs(labels):
    return np.where(labels == labels.max(), 1.0, -1.0)


def parse(path):
    return timed(lambda: load_svmlight_file(path), 5)


def liblinear_fit(features, labels, dual, tol):
    model = LogisticRegression(solver="liblinear", dual=dual, tol=tol, fit_intercept=False, max_iter=1000, random_state=0)
    return model.fit(features, labels).coef_[0]


def liblinear_settings(path, tolerance):
    """For the primal and the dual solver, the loosest `tol` on a ladder of halvings that reaches the norm."""
    features, labels = load(path)
    targets = signs(labels)

    def reaches(dual, tol):
        w = liblinear_fit(features, labels, dual, tol)
        gradient = w - features.T @ (targets * expit(-targets * (features @ w)))
        return np.linalg.norm(gradient) / len(labels) <= tolerance

    ladder = [2.0**-k for k in range(30)]
    found = [(dual, next((tol for tol in ladder if reaches(dual, tol)), None)) for dual in (False, True)]
    return [[dual, tol] for dual, tol in found if tol]


def liblinear(path, dual, tol):
    features, labels = load(path)
    return timed(lambda: liblinear_fit(features, labels, dual, tol))


def worst_weights(losses):
    """The projection of (1 + losses)/n on the simplex, by Michelot's method."""
    values = (1 + losses) / len(losses)
    kept = values
    while True:
        threshold = (kept.sum() - 1) / len(kept)
        if kept.min() >= threshold:
            return np.maximum(values - threshold, 0)
        kept = kept[kept > threshold]


def lbfgsb(path, tolerance):
    """L-BFGS-B on the robust objective, stopped at the first evaluation that is within tolerance."""
    features, labels = load(path)
    targets, n = signs(labels), len(labels)
    answer = {}

    def objective(w):
        margins = targets * (features @ w)
        losses = np.logaddexp(0, -margins)
        y = worst_weights(losses)
        value = y @ losses - n / 2 * np.sum((y - 1 / n) ** 2) + w @ w / (2 * n)
        gradient = w / n - features.T @ (y * targets * expit(-margins))
        if np.linalg.norm(gradient) <= tolerance:
            raise Reached(value)
        return value, gradient

    def solve():
        try:
            options = {"ftol": 0, "gtol": 0}
            scipy.optimize.minimize(objective, np.zeros(features.shape[1]), jac=True, method="L-BFGS-B", options=options)
        except Reached as reached:
            answer["objective"] = reached.args[0]

    return {"milliseconds": timed(solve, 1), **answer}


def softmax(path, tolerance):
    """scikit-learn's default solver, stopped at the first evaluation whose scaled gradient is within tolerance."""
    features, labels = load(path)
    n, classes = len(labels), len(set(labels))
    squares = np.append(np.asarray(features.multiply(features).mean(axis=0)), 1)
    scales = 1 / np.sqrt(np.maximum(1, squares))[:, None]
    minimize = scipy.optimize.minimize
    answer = {}

    def watching(function, start, **options):
        def watched(w, *rest):
            value, gradient = function(w, *rest)
            # Some versions minimise the sum of the losses and some the mean. At 0 each loss is log(classes).
            size = answer.setdefault("size", value / np.log(classes))
            if np.linalg.norm(gradient.reshape(-1, classes) * scales) <= tolerance * size:
                raise Reached(value / size)
            return value, gradient

        return minimize(watched, start, **options)

    def solve():
        try:
            LogisticRegression(tol=1e-30, max_iter=10 * n).fit(features, labels)
        except Reached as reached:
            answer["objective"] = reached.args[0]

    scipy.optimize.minimize = watching
    return {"milliseconds": timed(solve, 1), **answer}


TASKS = {task.__name__: task for task in (parse, liblinear_settings, liblinear, lbfgsb, softmax)}
print(json.dumps(TASKS[sys.argv[1]](sys.argv[2], *map(json.loads, sys.argv[3:]))))
