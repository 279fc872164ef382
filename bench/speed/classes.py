"""Makes the matrices of classes.mjs from text sets, and times scikit-learn on them. Prints its answer as JSON."""
import json
import sys
import time
import warnings

import numpy as np
import pandas
from scipy.sparse import csr_matrix
from sklearn.decomposition import TruncatedSVD
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_union
from sklearn.preprocessing import normalize
from sklearn.svm import LinearSVC

warnings.simplefilter("ignore")
ARRAYS = {"labels": "f4", "dense": "f4", "indptr": "i4", "indices": "i4", "values": "f8"}
COMMON_MEAN = 1.5


def tfidf(texts, grams):
    parts = [TfidfVectorizer(ngram_range=(1, 2), min_df=2, sublinear_tf=True, token_pattern=r"\w+|[^\w\s]")]
    if grams:
        parts.append(TfidfVectorizer(analyzer="char_wb", ngram_range=(3, 4), min_df=2, sublinear_tf=True))
    return normalize(make_union(*parts).fit_transform(texts)).tocsr().sorted_indices()


def with_classes(rows, labels, classes):
    """The further classes are the first ones with their columns shuffled. All rows then get a common mean."""
    random = np.random.default_rng(0)
    again = labels < classes - labels.max() - 1
    rows = np.vstack([rows, rows[again][:, random.permutation(rows.shape[1])]])
    labels = np.concatenate([labels, labels[again] + labels.max() + 1])
    kept = random.permutation(len(rows))[: 100 * classes]
    return normalize(rows[kept] + COMMON_MEAN * normalize(random.normal(size=(1, rows.shape[1])))), labels[kept]


def make(prefix, path, recipe):
    table = pandas.read_csv(path, keep_default_na=False)
    labels = pandas.factorize(table.label, sort=True)[0]
    rows = tfidf(table.text, recipe.get("grams", True))
    if "width" in recipe:
        rows = normalize(TruncatedSVD(recipe["width"], n_iter=2, random_state=0).fit_transform(rows))
        if "classes" in recipe:
            rows, labels = with_classes(rows, labels, recipe["classes"])
        arrays = {"dense": rows}
    else:
        arrays = {"indptr": rows.indptr, "indices": rows.indices, "values": rows.data}
    for name, array in {**arrays, "labels": labels}.items():
        array.astype(ARRAYS[name]).tofile(f"{prefix}.{name}")
    return {"rows": rows.shape[0], "columns": rows.shape[1], "arrays": list(arrays)}


def fit(prefix, shape, C):
    """The better of two fits, in milliseconds: the default LogisticRegression on dense rows, LinearSVC on sparse ones."""
    read = lambda name: np.fromfile(f"{prefix}.{name}", ARRAYS[name])
    size = shape["rows"], shape["columns"]
    if "dense" in shape["arrays"]:
        rows, model = read("dense").reshape(size), LogisticRegression(C=C)
    else:
        rows, model = csr_matrix((read("values"), read("indices"), read("indptr")), size), LinearSVC()
    times = []
    for _ in range(2):
        start = time.perf_counter()
        model.fit(rows, read("labels"))
        times.append(1000 * (time.perf_counter() - start))
    return min(times)


print(json.dumps({"make": make, "fit": fit}[sys.argv[1]](*map(json.loads, sys.argv[2:]))))
