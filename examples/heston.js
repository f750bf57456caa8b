// A call under Heston's model. The variance's path is exact. Given that path the log price is normal, so the call has
// Black and Scholes's value. Only the integral of the variance is approximate, by the trapezoidal rule.

import { coxIngersollRoss, createRng, expectation, normal } from "variates";
import { compile } from "variates/compile";

const market = { spot: 100, strike: 100, interest: 0.01, dividend: 0.02, rho: -0.5, steps: 100 };
const variance = { start: 0.04, mean: 0.25, rate: 4, volatility: 1 };
const times = Array.from({ length: market.steps }, (_, i) => (i + 1) / market.steps);

const call = compile(
  (path, { spot, strike, interest, dividend, rho, steps, start, mean, rate, volatility, standard }) => {
    const end = path[steps - 1];
    let integral = (start - end) / 2 / steps;
    for (const value of path) integral += value / steps;
    const shock = (end - start - rate * (mean - integral)) / volatility;
    const forward = spot * Math.exp(interest - dividend + rho * shock - (rho * rho * integral) / 2);
    const sd = Math.sqrt((1 - rho * rho) * integral);
    const d = Math.log(forward / strike) / sd + sd / 2;
    return Math.exp(-interest) * (forward * standard.cdf(d) - strike * standard.cdf(d - sd));
  },
  { ...market, ...variance, standard: normal() },
);

const { value, standardError } = expectation(coxIngersollRoss({ times, ...variance }), call, {
  n: 1e6,
  rng: createRng(1),
});
console.log(`price ${value.toFixed(4)} ± ${standardError.toFixed(4)}`);
console.log("published 16.070154917");
