"""Times TfidfVectorizer with LinearSVC from a CSV file's bytes to a model.

`peer.py TRAIN TEST SCRIPT` prints each pipeline's best milliseconds and held-out accuracy as JSON. The files are
gzipped, and SCRIPT is "spaced" or "unspaced".
"""
import gzip
import io
import json
import sys
import time
import warnings

import pandas as pd
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.pipeline import make_pipeline, make_union
from sklearn.svm import LinearSVC

warnings.simplefilter("ignore")
train, test, script = sys.argv[1:]


def words(longest):
    return TfidfVectorizer(ngram_range=(1, longest), token_pattern=r"\w+|[^\w\s]", sublinear_tf=True)


def characters(shortest, longest):
    return TfidfVectorizer(analyzer="char_wb", ngram_range=(shortest, longest), sublinear_tf=True)


# From the cheapest to the richest.
VECTORIZERS = {
    "spaced": {
        "words": words(1),
        "4 characters": characters(4, 4),
        "words, pairs, 3 characters": make_union(words(2), characters(3, 3)),
        "words, pairs, 3 to 4 characters": make_union(words(2), characters(3, 4)),
    },
    "unspaced": {
        "1 character": TfidfVectorizer(analyzer="char"),
        "1 to 2 characters": TfidfVectorizer(analyzer="char", ngram_range=(1, 2)),
    },
}


def measure(name, vectorizer, content, held_out):
    times = []
    while len(times) < 3 and sum(times) < 1500:
        start = time.perf_counter()
        table = pd.read_csv(io.BytesIO(content), keep_default_na=False)
        model = make_pipeline(vectorizer, LinearSVC()).fit(table.text, table.label)
        times.append(1000 * (time.perf_counter() - start))
    return {"name": name, "milliseconds": min(times), "accuracy": model.score(held_out.text, held_out.label)}


with gzip.open(train) as file:
    content = file.read()
held_out = pd.read_csv(test, keep_default_na=False)
print(json.dumps([measure(*entry, content, held_out) for entry in VECTORIZERS[script].items()]))
