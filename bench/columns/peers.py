"""Fits scikit-learn's splines and LightGBM's trees to a table, with every fifth row held out.

`peers.py FILE LABEL LOSS` prints the held-out score and the least milliseconds of each as JSON.
"""
import json
import sys
import time
import warnings

import pandas as pd
from lightgbm import LGBMClassifier, LGBMRegressor
from sklearn.compose import make_column_transformer
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.metrics import r2_score, roc_auc_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, SplineTransformer

warnings.simplefilter("ignore")
path, label, loss = sys.argv[1:]
table = pd.read_csv(path)
labels = table.pop(label)
numbers = list(table.select_dtypes("number"))
texts = [name for name in table if name not in numbers]
table = table.astype({name: "category" for name in texts})
held_out = table.index % 5 == 4
is_regression = loss == "squared"


def splines():
    """Piecewise linear at quantiles, as ours are."""
    curves = SplineTransformer(n_knots=16, degree=1, knots="quantile", sparse_output=True)
    encoder = make_column_transformer(
        (make_pipeline(SimpleImputer(strategy="median"), curves), numbers),
        (OneHotEncoder(handle_unknown="ignore"), texts),
    )
    return make_pipeline(encoder, Ridge() if is_regression else LogisticRegression(solver="newton-cholesky"))


def trees():
    return (LGBMRegressor if is_regression else LGBMClassifier)(n_jobs=1, verbose=-1)


def measure(make):
    training = table[~held_out], labels[~held_out]
    times = []
    for _ in range(3):
        start = time.perf_counter()
        model = make().fit(*training)
        times.append(1000 * (time.perf_counter() - start))
    rows, truth = table[held_out], labels[held_out]
    if is_regression:
        score = r2_score(truth, model.predict(rows))
    else:
        score = roc_auc_score(truth, model.predict_proba(rows)[:, 1])
    return {"score": score, "milliseconds": min(times)}


print(json.dumps([measure(splines), measure(trees)]))
