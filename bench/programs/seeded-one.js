// node seeded-one.js WAY NAME: prints the nanoseconds for a trial of one program, alone or as a simulation under variates/register.

const [way, name] = process.argv.slice(2);
const RUN_MS = 60;
const TOTAL_MS = 800;

if (way === "registered") await import("variates/register");
const { constants, read, trial } = await import(new URL(`${name}.mjs`, import.meta.url));

function alone(n) {
  let sum = 0;
  let squares = 0;
  for (let i = 0; i < n; i++) {
    const x = read(trial(constants));
    sum += x;
    squares += x * x;
  }
  const mean = sum / n;
  return { mean, error: Math.sqrt((squares / n - mean * mean) / n) };
}

async function registered() {
  const v = await import("variates");
  const model = v.simulation((_, params) => read(trial(params)), constants);
  const rng = v.createRng(1);
  return (n) => {
    const { mean, standardError } = v.simulate(model, { n, rng }).summary;
    return { mean, error: standardError };
  };
}

const run = way === "alone" ? alone : await registered();
let best = { time: Infinity };
let n = 256;
for (const start = performance.now(); performance.now() - start < TOTAL_MS || best.time === Infinity;) {
  const before = performance.now();
  const result = run(n);
  const taken = performance.now() - before;
  const time = (1e6 * taken) / n;
  if (taken < RUN_MS) n *= 2;
  else if (time < best.time) best = { time, ...result };
}
console.log(JSON.stringify(best));
