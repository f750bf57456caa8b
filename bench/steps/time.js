// Times the frames of each step, in any host. One parameter moves in every frame, as a slider does.

import { STEPS } from "./steps.js";

export const SIZES = [1e3, 1e6];
const TURN_MS = 40;
const TURNS = 8;

/** Each way is a function of the moving parameter's value. */
function waysOf(v, compile, step, n) {
  const rng = v.createRng(1);
  const { moving, params } = step;
  const stateOf = () => step.state(n, v.createRng(2).random);
  function byEach(trial) {
    const model = v.simulation(trial, params);
    const state = stateOf();
    const inputs = Object.fromEntries(Object.entries(state).filter(([name]) => name in params));
    return (value) => rng.sampleEach(model.with({ [moving]: value }), inputs, state);
  }
  const [own, other, live] = [stateOf(), stateOf(), { ...params }];
  const samplers = step.noise.map((family) => rng.sampler(v[family]()));
  const noise = samplers.map(() => new Float64Array(n));
  return {
    compiled: byEach(compile(step.trial, params)),
    plain: byEach(step.trial),
    fill(value) {
      live[moving] = value;
      samplers.forEach((sampler, i) => sampler.fill(noise[i]));
      step.onNoise(own, live, noise);
    },
    random(value) {
      live[moving] = value;
      step.onRandom(other, live);
    },
  };
}

/** The least nanoseconds for an element, by each way. They take turns. */
export function timeStep(v, compile, name, n) {
  const step = STEPS[name];
  const ways = Object.entries(waysOf(v, compile, step, n));
  const best = Object.fromEntries(ways.map(([way]) => [way, Infinity]));
  for (let turn = 0; turn < TURNS; turn++) {
    for (const [way, frame] of ways) {
      const start = performance.now();
      let frames = 0;
      for (; performance.now() - start < TURN_MS; frames++) frame(step.params[step.moving] * (1 + (frames % 97) / 500));
      best[way] = Math.min(best[way], (1e6 * (performance.now() - start)) / frames / n);
    }
  }
  return best;
}
