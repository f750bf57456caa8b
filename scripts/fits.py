"""Writes test/fixtures/fits.json: the log-likelihood that SciPy's fit reaches on each data set of test/support/fits.js.

Run it after `npm run build`. Where SciPy fails, or ends where the likelihood has no bound, a case has no entry.
"""

import json
import subprocess
import warnings
from multiprocessing import Pool
from pathlib import Path

import numpy as np
from scipy import optimize, stats

ROOT = Path(__file__).resolve().parent.parent
CASES = """
import * as v from "./dist/index.js";
import { dataOf, fitCases } from "./test/support/fits.js";
console.log(JSON.stringify(fitCases().map((each) => ({ ...each, data: Array.from(dataOf(v, each)) }))));
"""
FROM_ZERO, STANDARD = {"floc": 0}, {"floc": 0, "fscale": 1}
CONTINUOUS = {
    "uniform": ("uniform", {}), "normal": ("norm", {}), "halfNormal": ("halfnorm", FROM_ZERO), "logNormal": ("lognorm", FROM_ZERO),
    "exponential": ("expon", FROM_ZERO), "gamma": ("gamma", FROM_ZERO), "beta": ("beta", STANDARD), "chiSquared": ("chi2", STANDARD),
    "fisherF": ("f", STANDARD), "studentT": ("t", {}), "laplace": ("laplace", {}), "logistic": ("logistic", {}), "cauchy": ("cauchy", {}),
    "gumbel": ("gumbel_r", {}), "weibull": ("weibull_min", FROM_ZERO), "pareto": ("pareto", FROM_ZERO), "inverseGamma": ("invgamma", FROM_ZERO),
    "rayleigh": ("rayleigh", FROM_ZERO), "semicircle": ("semicircular", FROM_ZERO), "triangular": ("triang", {}),
    "inverseGaussian": ("invgauss", FROM_ZERO), "vonMises": ("vonmises", {"fscale": 1}), "noncentralChiSquared": ("ncx2", STANDARD),
    "noncentralF": ("ncf", STANDARD), "generalizedExtremeValue": ("genextreme", {}), "generalizedPareto": ("genpareto", {}),
    "logLogistic": ("fisk", FROM_ZERO), "logUniform": ("loguniform", STANDARD), "skewNormal": ("skewnorm", {}),
}
# SciPy's fit of a discrete family searches within bounds, and takes the r of a negative binomial to be whole.
DISCRETE = {
    "bernoulli": ("bernoulli", lambda x: [(0, 1)]),
    "binomial": ("binom", lambda x: [(20, 20), (0, 1)]),
    "betaBinomial": ("betabinom", lambda x: [(30, 30), (0.01, 1000), (0.01, 1000)]),
    "poisson": ("poisson", lambda x: [(x.min(), x.max())]),
    "geometric": ("geom", lambda x: [(1 / x.max(), 1)]),
    "negativeBinomial": ("nbinom", lambda x: [(1, 1000), (1e-7, 1)]),
    "logSeries": ("logser", lambda x: [(0.01, 1 - 1e-9)]),
    "zipf": ("zipf", lambda x: [(1.001, 10)]),
}
# Here SciPy's own log density has lost its digits, so its sum is no likelihood.
INEXACT = 1e6


def reached(case):
    warnings.simplefilter("ignore")
    family, x = case["family"], np.array(case["data"])
    try:
        if family in DISCRETE:
            name, bounds = DISCRETE[family]
            optimizer = lambda *args, **more: optimize.differential_evolution(*args, rng=1, **more)
            return None if x.max() > INEXACT else -stats.fit(getattr(stats, name), x, bounds(x), optimizer=optimizer).nllf()
        name, fixed = CONTINUOUS[family]
        found = getattr(stats, name).fit(x, **fixed)
        shapes = found[:-2]
        unbounded = {"genextreme": lambda c: c > 1 or c < -5, "genpareto": lambda c: c < -1 or c > 5, "t": lambda df: df < 0.1}
        if (name in unbounded and unbounded[name](*shapes)) or any(abs(shape) > INEXACT for shape in shapes):
            return None
        return getattr(stats, name).logpdf(x, *found).sum()
    except Exception:
        return None


if __name__ == "__main__":
    cases = json.loads(subprocess.check_output(["node", "--input-type=module", "-e", CASES], cwd=ROOT))
    with Pool() as pool:
        heights = pool.map(reached, cases, chunksize=4)
    rows = [f"{json.dumps(case['title'])}:{float(height)!r}" for case, height in zip(cases, heights) if height is not None and np.isfinite(height)]
    (ROOT / "test/fixtures/fits.json").write_text("{\n" + ",\n".join(rows) + "\n}\n")
