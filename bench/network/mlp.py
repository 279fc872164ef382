"""`mlp.py FILE LOSS SEED [LABEL]` fits scikit-learn's default network of 64 units, and prints its seconds and score."""
import json
import sys
import time
import warnings

import numpy as np
import pandas as pd
from sklearn.datasets import load_svmlight_file
from sklearn.neural_network import MLPClassifier, MLPRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

warnings.simplefilter("ignore")
path, loss, seed, *label = sys.argv[1:]
if label:
    table = pd.read_csv(path)
    labels = table.pop(label[0]).to_numpy()
    features = pd.get_dummies(table).to_numpy(float)
else:
    features, labels = load_svmlight_file(path)
    features = features.toarray()
scored = np.arange(len(labels)) % 5 == 4
network = MLPRegressor if loss == "squared" else MLPClassifier
model = make_pipeline(StandardScaler(), network(hidden_layer_sizes=(64,), random_state=int(seed)))
start = time.perf_counter()
model.fit(features[~scored], labels[~scored])
print(json.dumps({"seconds": time.perf_counter() - start, "score": model.score(features[scored], labels[scored])}))
