// Long runs whose values depend on each other. Each has a mean of 0.

/** An AR(1) that starts in its steady state. */
export function reverting(v, rng, length, memory, step = 1) {
  const values = rng.sample(v.normal({ sd: step }), length);
  values[0] /= Math.sqrt(1 - memory * memory);
  for (let i = 1; i < length; i++) values[i] += memory * values[i - 1];
  return values;
}

/** A large cycle and unit noise, over a slow drift. */
export function cycleWithDrift(v, rng, { period, length, memory, step = 0.1 }) {
  const noise = rng.sample(v.normal(), length);
  return reverting(v, rng, length, memory, step).map(
    (x, i) => x + noise[i] + 10 * Math.sin((2 * Math.PI * i) / period),
  );
}

/** A simulation whose trials are the steps of an AR(1). */
export function stickyTrial(v, memory) {
  let x = 0;
  return v.simulation((draw) => (x = memory * x + draw.normal()), {}, { repeatable: false });
}
