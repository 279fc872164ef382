"""Times the Python peers: `peers.py TASK FILE [ARGUMENT…]` prints its answer as JSON. Times are in milliseconds."""
import json
import statistics
import sys
import time
import warnings
from types import SimpleNamespace

import numpy as np
import pandas
from scipy.sparse import csr_matrix
from scipy.special import expit, logsumexp
from sklearn.datasets import load_svmlight_file
from sklearn.linear_model import LogisticRegression
from sklearn.linear_model._linear_loss import LinearModelLoss
from sklearn.multiclass import OneVsRestClassifier
from sklearn.preprocessing import scale

warnings.simplefilter("ignore")

SOLVERS = [
    {"solver": "newton-cholesky"},
    {"solver": "liblinear", "dual": True},
    {"solver": "liblinear"},
    {"solver": "newton-cg"},
    {"solver": "lbfgs"},
]
MAX_DENSE_CELLS = 2**25
MAX_CHOLESKY_COLUMNS = 3000
# A setting this many times slower than the fastest cannot win by luck, and is not timed again.
OUT_OF_REACH = 1.5
# Until some solver has reached the norm, each has about this long for a fit.
PATIENCE_SECONDS = 30


def timed(work, milliseconds=300):
    """The median time of one call."""
    times = []
    while sum(times) < milliseconds:
        start = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def parse(path):
    return timed(lambda: load_svmlight_file(path))


class Problem:
    """Plain logistic or softmax regression with C = 1, which is sreda's default L2."""

    def __init__(self, path, intercept):
        if ".csv" in path:
            table = pandas.read_csv(path)
            labels = table.pop("label")
            features = csr_matrix(scale(table))
        else:
            features, labels = load_svmlight_file(path)
        features.indices = features.indices.astype(np.int32)
        features.indptr = features.indptr.astype(np.int32)
        self.classes, self.labels = np.unique(labels, return_inverse=True)
        self.intercept = intercept
        self.forms = {"sparse": features}
        self.sizes = np.sqrt(np.maximum(1, np.asarray(features.multiply(features).mean(axis=0)))).T
        if features.shape[0] * features.shape[1] <= MAX_DENSE_CELLS:
            self.forms["dense"] = features.toarray()

    def candidates(self):
        """LIBLINEAR and newton-cholesky fit classes one against the rest, which is another model."""
        for solver in SOLVERS:
            name = solver["solver"]
            if len(self.classes) > 2 and name not in ("newton-cg", "lbfgs"):
                continue
            if name == "newton-cholesky" and self.forms["sparse"].shape[1] > MAX_CHOLESKY_COLUMNS:
                continue
            for form in reversed(self.forms):
                yield {"form": form, **solver}

    def fit(self, form, **options):
        model = LogisticRegression(fit_intercept=self.intercept, random_state=0, **options)
        return model.fit(self.forms[form], self.labels)

    def measure(self, model):
        """The objective, and the gradient norm as sreda defines it."""
        features, n = self.forms["sparse"], len(self.labels)
        scores = features @ model.coef_.T + model.intercept_
        if len(self.classes) == 2:
            signs = 2.0 * self.labels[:, None] - 1
            losses, slopes = np.logaddexp(0, -signs * scores), -signs * expit(-signs * scores)
        else:
            totals = logsumexp(scores, axis=1)
            losses, slopes = totals - scores[np.arange(n), self.labels], np.exp(scores - totals[:, None])
            slopes[np.arange(n), self.labels] -= 1
        squares = np.sum(((features.T @ slopes + model.coef_.T) / self.sizes) ** 2)
        squares += self.intercept * np.sum(slopes.sum(axis=0) ** 2)
        return losses.mean() + np.sum(model.coef_**2) / (2 * n), np.sqrt(squares) / n


def loosest(problem, candidate, tolerance, limit):
    """The loosest `tol`, by halvings, that reaches the norm within `limit` seconds of processor time."""

    def attempt(halvings):
        setting = {**candidate, "tol": 2.0**-halvings, "max_iter": 1000 if candidate.get("dual") else 20000}
        start = time.process_time()
        model = problem.fit(**setting)
        seconds = time.process_time() - start
        objective, norm = problem.measure(model)
        return {"setting": setting, "seconds": seconds, "objective": objective, "norm": norm}

    # Some solvers compare `tol` with a sum over the rows, so the ladder starts far above 1.
    failed, halvings, last_norm, stuck = -13, -12, None, 0
    while (found := attempt(halvings))["norm"] > tolerance:
        stuck = stuck + 1 if found["norm"] == last_norm and halvings > 0 else 0
        if found["seconds"] > limit or stuck > 2:
            return None
        failed, halvings, last_norm = halvings, halvings + 4, found["norm"]
    while halvings - failed > 1:
        middle = (halvings + failed) // 2
        if (tried := attempt(middle))["norm"] <= tolerance:
            found, halvings = tried, middle
        else:
            failed = middle
    return found


def finalists(path, intercept, tolerance):
    """The solvers and input forms that may be the fastest, each at its loosest setting."""
    problem, found = Problem(path, intercept), []
    limit = lambda: OUT_OF_REACH * min((entry["seconds"] for entry in found), default=PATIENCE_SECONDS) + 0.002
    for candidate in problem.candidates():
        if entry := loosest(problem, candidate, tolerance, limit()):
            found.append(entry)
    return [entry for entry in found if entry["seconds"] <= limit()]


def fits(path, intercept, settings):
    problem = Problem(path, intercept)
    return [timed(lambda: problem.fit(**setting)) for setting in settings]


def lasso(path):
    """LIBLINEAR's L1 fit at C = 1 and its default tolerance. Past two classes it fits each against the rest."""
    problem = Problem(path, True)
    model = LogisticRegression(solver="liblinear", l1_ratio=1, random_state=0)
    if len(problem.classes) > 2:
        model = OneVsRestClassifier(model)
    return timed(lambda: model.fit(problem.forms["sparse"], problem.labels))


class Reached(Exception):
    """Ends a fit from inside its objective."""


def long_fit(path, tolerance, solver, seconds):
    """A softmax fit too long for a ladder. It is stopped at the first gradient within the norm, or after `seconds`."""
    problem = Problem(path, True)
    sizes = np.vstack([problem.sizes, [1]])
    name, place = ("loss_gradient", 1) if solver == "lbfgs" else ("gradient_hessian_product", 0)
    original = getattr(LinearModelLoss, name)
    zero = SimpleNamespace(coef_=np.zeros((len(problem.classes), len(sizes) - 1)), intercept_=0)
    first, norms = problem.measure(zero)[1], []

    def watched(*args, **options):
        result = original(*args, **options)
        norms.append(np.linalg.norm(result[place].reshape(len(sizes), -1) / sizes))
        # Some versions minimise the sum of the losses and some the mean, so norms are taken relative to the first.
        if norms[-1] / norms[0] * first <= tolerance or time.perf_counter() - start > seconds:
            raise Reached(args[1].reshape(len(sizes), -1))
        return result

    setattr(LinearModelLoss, name, watched)
    start = time.perf_counter()
    try:
        problem.fit(list(problem.forms)[-1], solver=solver, tol=1e-30, max_iter=10**6)
    except Reached as reached:
        elapsed, (x,) = time.perf_counter() - start, reached.args
        objective, norm = problem.measure(SimpleNamespace(coef_=x[:-1].T, intercept_=x[-1]))
        return {"milliseconds": 1000 * elapsed, "objective": objective} if norm <= 1.001 * tolerance else None


TASKS = {task.__name__: task for task in (parse, finalists, fits, lasso, long_fit)}
print(json.dumps(TASKS[sys.argv[1]](sys.argv[2], *map(json.loads, sys.argv[3:]))))
