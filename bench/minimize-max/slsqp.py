"""SciPy's SLSQP on the epigraph form, min t with f(x) <= t, taking its own differences.

It asks its parent for f over standard input and output, so both solvers meet the very same functions.
"""
import json
import sys
import warnings

import numpy as np
from scipy.optimize import minimize

warnings.simplefilter("ignore")


def tell(message):
    print(json.dumps(message), flush=True)


def solve(task):
    known = {}

    def values(x):
        # A point is paid for once: the difference in t costs SLSQP nothing.
        if x.tobytes() not in known:
            tell({"x": [repr(float(entry)) for entry in x]})
            found = np.array(json.loads(sys.stdin.readline()), dtype=float)
            known[x.tobytes()] = np.concatenate([found, -found]) if task.get("absolute") else found
        return known[x.tobytes()]

    x0 = np.array(task["x0"], dtype=float)
    n = len(x0)
    constraints = [{"type": "ineq", "fun": lambda z: z[n] - values(z[:n])}]
    lower, upper = task.get("bounds") or (0 if task.get("sumsToOne") else None, None)
    each = lambda bound: bound if isinstance(bound, list) else [bound] * n
    if task.get("sumsToOne"):
        constraints.append({"type": "eq", "fun": lambda z: z[:n].sum() - 1})
    if task.get("radius"):
        constraints.append({"type": "ineq", "fun": lambda z: task["radius"] ** 2 - z[:n] @ z[:n]})
    for face in task.get("faces", []):
        slack = lambda z, face=face: face["limit"] - z[:n] @ face["normal"]
        constraints.append({"type": "eq" if face.get("isEquality") else "ineq", "fun": slack})
    result = minimize(
        lambda z: z[n],
        np.append(x0, values(x0).max()),
        jac=lambda z: np.eye(n + 1)[n],
        method="SLSQP",
        bounds=[*zip(each(lower), each(upper)), (None, None)],
        constraints=constraints,
        options={"ftol": task["ftol"], "maxiter": 1000},
    )
    tell({"value": repr(float(values(result.x[:n]).max())), "calls": len(known)})


while line := sys.stdin.readline():
    solve(json.loads(line))
