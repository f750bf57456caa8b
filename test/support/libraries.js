// Trials that reach Math.random through real libraries, each with its exact mean. Load variates/register first.

import { randomExponential, randomNormal } from "d3-random";
import jStat from "jstat";
import _ from "lodash";

const exponential = randomExponential(2);

export const TRIALS = {
  lodash: [() => _.shuffle([1, 2, 3, 4])[0] + _.random(1, 6) + _.sample([0, 10]), 11],
  "d3-random": [() => exponential() + randomNormal(3, 1)(), 3.5],
  jStat: [() => jStat.beta.sample(2, 6) + jStat.normal.sample(1, 2), 1.25],
};

/** A model of them all, for a pool. */
export default (v) =>
  v.simulate.model(v.simulation(() => Object.values(TRIALS).reduce((sum, [trial]) => sum + trial(), 0)));
