// A call on the arithmetic mean of 252 daily prices. The call on their geometric mean has a closed
// form and moves almost in step, so it serves as a control variate.

import { createRng, expectation, independent, normal } from "variates";

const [spot, strike, rate, volatility, days] = [100, 100, 0.05, 0.2, 252];
const discount = Math.exp(-rate);
const drift = (rate - volatility ** 2 / 2) / days;
const shock = volatility / Math.sqrt(days);
const returns = independent(new Array(days).fill(normal({ mean: drift, sd: shock })));

function arithmetic(path) {
  let level = 0;
  let sum = 0;
  for (let day = 0; day < days; day++) sum += Math.exp((level += path[day]));
  return discount * Math.max((spot * sum) / days - strike, 0);
}

function geometric(path) {
  let level = 0;
  let sum = 0;
  for (let day = 0; day < days; day++) sum += level += path[day];
  return discount * Math.max(spot * Math.exp(sum / days) - strike, 0);
}

// The logarithm of the geometric mean is normal.
const mu = Math.log(spot) + (drift * (days + 1)) / 2;
const sigma = shock * Math.sqrt(((days + 1) * (2 * days + 1)) / (6 * days));
const d2 = (mu - Math.log(strike)) / sigma;
const mean = discount * (Math.exp(mu + sigma ** 2 / 2) * normal().cdf(d2 + sigma) - strike * normal().cdf(d2));

const rng = createRng(42);
const plain = expectation(returns, arithmetic, { n: 1e5, rng });
const controlled = expectation(returns, arithmetic, { n: 1e5, rng, controls: [{ fn: geometric, mean }] });

console.log(`plain: ${plain.value} ± ${plain.standardError.toPrecision(2)}`);
console.log(`controlled: ${controlled.value} ± ${controlled.standardError.toPrecision(2)}`);
