// node one.js WAY NAME: times one program in one way, from a cold start. It prints the milliseconds for 10,000 trials.

import { readFileSync } from "node:fs";

const [way, name] = process.argv.slice(2);
const url = new URL(`${name}.mjs`, import.meta.url);
const { constants, read, trial } = await import(url);
const TRIALS = 1e4;
const LONG_MS = 400;
const CHANGES = 5;

function timed(job) {
  const start = performance.now();
  const result = job();
  return { ms: performance.now() - start, ...result };
}

/** The least time for `TRIALS` trials, in runs that are ten times as long. */
function longRun(run) {
  const times = [];
  for (const start = performance.now(); performance.now() - start < LONG_MS || times.length < 2;)
    times.push(timed(() => run(10 * TRIALS)).ms / 10);
  return Math.min(...times);
}

function alone() {
  function run(n) {
    let [sum, squares] = [0, 0];
    for (let i = 0; i < n; i++) {
      const x = read(trial(constants));
      sum += x;
      squares += x * x;
    }
    return { mean: sum / n, error: Math.sqrt((squares / n - (sum / n) ** 2) / n) };
  }
  return { first: timed(() => run(TRIALS)), long: longRun(run) };
}

/** Some parameters, with the first number among them a little larger. */
function nudged(value, step) {
  if (typeof value === "number") return Number.isInteger(value) ? value + step : value * (1 + step / 100);
  for (const [key, part] of typeof value === "object" && value ? Object.entries(value) : []) {
    const changed = nudged(part, step);
    if (changed !== undefined)
      return Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: changed });
  }
  return undefined;
}

/** The whole file is pasted into a trial, which is given its constants. */
async function compiled() {
  const [v, { compile }] = await Promise.all([import("variates"), import("variates/compile")]);
  const body = readFileSync(url, "utf8")
    .replace(/^const constants = [^]*?;\n(?=[a-z])/m, "")
    .replace(/^export .*/m, "");
  function run(model, n) {
    const { mean, standardError } = v.simulate(model, { n, rng: v.createRng(1) }).summary;
    return { mean, error: standardError };
  }
  let model;
  try {
    const first = timed(() => {
      model = v.simulation(compile(`(draw, constants) => { ${body} return read(trial(constants)); }`), constants);
      return run(model, TRIALS);
    });
    const long = longRun((n) => run(model, n));
    const settings = Array.from({ length: CHANGES }, (_, i) => nudged(constants, i + 1) ?? {});
    const changes = settings.map((setting) => timed(() => run(model.with(setting), TRIALS)).ms);
    return { first, long, changed: changes.sort((a, b) => a - b)[CHANGES >> 1] };
  } catch ({ message }) {
    return { refusal: message.split(", at line")[0] };
  }
}

console.log(JSON.stringify(way === "alone" ? alone() : await compiled()));
