"""Times pandas with scikit-learn from a CSV file's bytes to a model.

`peer.py FILE LABEL LOSS TOLERANCE` prints the median milliseconds and the training score as JSON.
"""
import io
import json
import statistics
import sys
import time
import warnings

import numpy as np
import pandas as pd
import scipy.sparse
from scipy.special import expit
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.preprocessing import OneHotEncoder, StandardScaler

warnings.simplefilter("ignore")
path, label, loss, tolerance = sys.argv[1:]
with open(path, "rb") as file:
    content = file.read()


def encode(sparse):
    table = pd.read_csv(io.BytesIO(content))
    labels = table.pop(label).to_numpy()
    parts = [StandardScaler().fit_transform(table.select_dtypes("number").to_numpy(float))]
    texts = table.select_dtypes("object")
    if texts.shape[1] > 0:
        parts.append(OneHotEncoder(sparse_output=sparse).fit_transform(texts))
    if len(parts) == 1:
        return parts[0], labels
    return (scipy.sparse.hstack(parts, format="csr") if sparse else np.hstack(parts)), labels


def solve(features, labels, tol):
    if loss == "squared":
        return Ridge(tol=tol).fit(features, labels)
    return LogisticRegression(solver="newton-cholesky", tol=tol).fit(features, labels)


def gradient_norm(model, features, labels):
    if loss == "squared":
        residuals = model.predict(features) - labels
    else:
        residuals = expit(model.decision_function(features)) - (labels == model.classes_[1])
    gradient = np.append(features.T @ residuals + model.coef_.ravel(), residuals.sum())
    return np.linalg.norm(gradient) / len(labels)


def measure(sparse):
    """With the loosest setting that reaches the tolerance."""
    features, labels = encode(sparse)
    for tol in 10.0 ** -np.arange(1, 12):
        model = solve(features, labels, tol)
        if gradient_norm(model, features, labels) <= float(tolerance):
            break
    times = []
    while len(times) < 3 or sum(times) < 1500:
        start = time.perf_counter()
        solve(*encode(sparse), tol)
        times.append(1000 * (time.perf_counter() - start))
    return {"milliseconds": statistics.median(times), "score": model.score(features, labels)}


print(json.dumps(min(measure(False), measure(True), key=lambda result: result["milliseconds"])))
