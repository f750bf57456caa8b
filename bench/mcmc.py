"""Prints our effective draws a second over emcee's, for the worst parameter. bench/mcmc.js sends the model and our chains as JSON."""

import json
import sys
import time

import emcee
import numpy as np

job = json.load(sys.stdin)
data = {name: np.array(values) for name, values in job["data"].items()}


def regression(p):
    residuals = data["y"] - p[:, :1] - p[:, 1:2] * data["x"]
    return -0.5 * np.einsum("ij,ij->i", residuals, residuals) * np.exp(-2 * p[:, 2]) - (len(data["x"]) - 1) * p[:, 2]


def groups(p):
    spread = np.exp(p[:, 1])
    residuals = (data["y"] - p[:, :1] - spread[:, None] * p[:, 2:]) / data["sd"]
    return -0.5 * ((residuals**2).sum(1) + (p[:, 2:] ** 2).sum(1) + (p[:, 0] ** 2 + spread**2) / 25) + p[:, 1]


def banana(p):
    return -0.5 * p[:, 0] ** 2 - 2 * (p[:, 1] - p[:, 0] ** 2) ** 2


def effective(chain):
    """It takes steps by walkers by parameters. No draw counts for more than one."""
    return chain.shape[0] * chain.shape[1] / max(emcee.autocorr.integrated_time(chain, tol=0).max(), 1)


def rate(walkers, moves):
    """It starts at the mode, and gives a tenth of its steps to warming up."""
    centre = np.array(job["centre"])
    sampler = emcee.EnsembleSampler(walkers, len(centre), globals()[job["name"]], vectorize=True, moves=moves)
    start = time.perf_counter()
    sampler.run_mcmc(centre + 0.01 * np.random.default_rng(1).normal(size=(walkers, len(centre))), job["steps"])
    seconds = time.perf_counter() - start
    chain = sampler.get_chain(discard=job["steps"] // 10)
    chain[:, :, job["inLogs"]] = np.exp(chain[:, :, job["inLogs"]])
    return effective(chain) / seconds


best = max(rate(walkers, moves) for walkers in (64, 256) for moves in (emcee.moves.StretchMove(), emcee.moves.DEMove()))
print(effective(np.array(job["own"]["chains"]).T) / job["own"]["seconds"] / best)
