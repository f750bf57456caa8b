// `variates run --trial`, on programs that export nothing, or take several arguments.

import * as v from "variates";
import { afterAll, expect, test } from "vitest";
import { CLI } from "../support/cluster.js";
import { project } from "../support/project.js";

const SCRIPT = `const settings = { bets: { least: 1, spare: 0 } };
  function grow(start, years, rate = 1) { return start + years * rate * settings.bets.least * Math.random(); }
  function bet() { return grow(0, 1); }
  console.log(grow(1, 2)); // the end`;

const app = project(
  {
    "script.cjs": SCRIPT,
    "script.js": `import "node:fs"; ${SCRIPT}`,
    "script.ts": SCRIPT.replace("years,", "years: number,"),
    "bundled.js": 'import "./script"; export const play = () => Math.random();',
  },
  ["tsx"],
);
afterAll(app.remove);

const run = (line, env) => app.node([CLI, "run", ...line.split(" ")], env);
const scaled = (factor) => v.simulation((draw) => factor * draw.uniform());

test.each([
  ["script.cjs --trial grow --params [0,2] --set rate=2"],
  ["script.js --trial grow --set start=0 --set years=4 --workers 1"],
  ["script.js --trial bet --params settings --set bets.least=4"],
  ["script.ts --trial grow --params [0,4]", { NODE_OPTIONS: "--import tsx" }],
])("%s", (line, env) => {
  const expected = `result\n${v.createRng(1).sample(scaled(4), 20).join("\n")}\n`;
  expect(run(`${line} -n 20 --seed 1 --out -`, env)).toMatchObject({ status: 0, out: expected });
});

test("--sweep takes a dotted name, and --compare values of JSON", () => {
  const line = "script.cjs --trial bet --params settings -n 100 --seed 1";
  const options = () => ({ n: 100, rng: v.createRng(1) });
  const model = v.simulation((draw, params) => params["bets.least"] * draw.uniform(), { "bets.least": 1 });
  expect(run(`${line} --sweep bets.least=2,4`).out).toContain(
    String(v.sweep(model, { "bets.least": [2, 4] }, options())),
  );
  const [low, high] = ['{"least":2,"spare":0}', '{"least":4,"spare":0}'];
  const scenarios = { [`bets=${low}`]: scaled(2), [`bets=${high}`]: scaled(4) };
  expect(run(`${line} --compare bets=${low},${high}`).out).toContain(String(v.compare(scenarios, options())));
});

test.each([
  ["script.cjs --trial grow --set start=1 --no-repeatable", /grow gets no value for years, which --params or --set/],
  ["script.cjs --trial bet --params settings --set bets.spare=1", /never read bets.spare/],
  ["script.cjs --trial years", /no export "years"; it has none/],
  ["script.cjs", /does not end with a trial.*give --trial NAME/],
  ["bundled.js --trial play", /leaves it to a bundler, install tsx/],
])("%s is an error", (line, message) => {
  expect(run(line)).toMatchObject({ status: 1, err: expect.stringMatching(message) });
});
