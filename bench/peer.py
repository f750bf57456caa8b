"""Times NumPy and SciPy statements for bench/run.js: one JSON request and one answer to a line."""

import itertools
import json
import math
import os
import statistics
import sys
import time

try:
    import numpy as np
except ImportError:
    sys.exit()

SIZE = 65536
names = {"np": np, "math": math, "N": SIZE, "out": np.empty(SIZE)}
names.update(g=np.random.Generator(np.random.SFC64(1)), plain=np.random.default_rng(1))
versions = f"NumPy {np.__version__}"
try:
    import scipy
    from scipy import stats
    from scipy.stats import sampling

    names.update(stats=stats, sampling=sampling)
    versions += f", SciPy {scipy.__version__}"
except ImportError:
    pass


def measure(setup, statement, calls, milliseconds):
    scope = dict(names)
    exec(f"{setup}\ndef run():\n    for _ in range({calls}): {statement}", scope)
    start = time.perf_counter_ns()
    scope["run"]()
    # A call of seconds needs no warming up, and each round times it anew.
    if (first := time.perf_counter_ns() - start) > 1e9:
        return first
    times = []
    while len(times) < 3 or sum(times) < milliseconds * 1e6:
        start = time.perf_counter_ns()
        scope["run"]()
        times.append(time.perf_counter_ns() - start)
    return statistics.median(times)


cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set()
turns = itertools.cycle(cores)


def pin(pid, together):
    """Puts this process and another's main thread on the next core, or frees them. Only Linux can."""
    if cores:
        chosen = {next(turns)} if together else cores
        for each in (0, pid):
            os.sched_setaffinity(each, chosen)


print(json.dumps(versions), flush=True)
for line in sys.stdin:
    request = json.loads(line)
    try:
        print(json.dumps({"measure": measure, "pin": pin}[request["job"]](**request["args"])), flush=True)
    except NameError:
        # The row needs SciPy, which is missing.
        print("null", flush=True)
