// `variates run --trial`, on programs that know nothing of the library.

import "variates/register";
import { readFileSync } from "node:fs";
import * as v from "variates";
import { afterAll, expect, test } from "vitest";
import { CLI } from "../support/cluster.js";
import { project } from "../support/project.js";

const LEAGUE = `import _ from "lodash";
  export const rules = { edge: 0.1, games: 6, verbose: false, spare: 0 };
  export const sides = [4, 6, 8];
  const wins = () => Math.random() < 0.5 + rules.edge;
  export function season(settings) {
    let points = _.random(0, 2);
    while (settings.games-- > 0) if (wins()) points += 3;
    if (settings.verbose) console.log("Points:", points);
    return points;
  }
  export const roll = (dice) => _.random(1, _.sample(dice));
  export const table = { games: 2, play() { return this.games * Math.random(); } };
  export const bare = () => season({ games: 1 });
  export async function later() { return Math.random(); }
  export function tally() { console.log(Math.random()); }
  export const forgets = () => void Math.random();
  export const fixed = () => 1;
  export const quits = () => { console.error("Bad luck"); return process.exit(0); };
  let dealt = 0;
  export const shoe = () => Math.random() + (dealt++ % 2);`;

const app = project(
  {
    "league.js": LEAGUE,
    "rules.json": '\ufeff{\r\n  "games": 2\r\n}\r\n',
    "set-up.cjs": `const strength = Math.random() + Number(process.argv[2] ?? 0); console.log("Ready");
      module.exports = () => strength + Math.random();`,
    "seeded.cjs": 'require("seedrandom")("mine", { global: true }); exports.play = () => Math.random();',
    "text.js": "(draw, { rate = 1 }) => 2 * rate",
    "threaded.js":
      'import { threadId } from "node:worker_threads"; export const play = () => threadId + Math.random();',
    "typed.ts": "export function play(): number { return Math.random(); }",
  },
  ["lodash", "seedrandom", "tsx"],
);
afterAll(app.remove);

const run = (line, env) => app.node([CLI, "run", ...line.split(" ")], env);
const csvOf = (source, n) => `result\n${v.createRng(1).sample(source, n).join("\n")}\n`;

const season = v.simulation(
  (draw, { edge, games }) => {
    let points = Math.floor(3 * draw.uniform());
    for (let game = 0; game < games; game++) if (draw.uniform() < 0.5 + edge) points += 3;
    return points;
  },
  { edge: 0.1, games: 6 },
);
const SEASON = "league.js --trial season --params rules --seed 1";

test("its trials are the library's, though a helper reads the export, and the trial prints and writes to its argument", () => {
  const { out, err } = run(`${SEASON} --set edge=0.3 --set verbose=true -n 3000 --workers 2 --out -`);
  expect(out).toBe(csvOf(season.with({ edge: 0.3 }), 3000));
  expect(err).toMatch(/^note +season prints, as in "Points: \d+", and that was left out.*--set.*\n$/);
});

test("--compare runs on workers, and writes a page", () => {
  const scenarios = { "edge=0": season.with({ edge: 0 }), "edge=0.1": season };
  const { out } = run(`${SEASON} --compare edge=0,0.1 -n 3000 --workers 2 --out league.html`);
  expect(out).toContain(String(v.compare(scenarios, { n: 3000, rng: v.createRng(1) })));
  expect(readFileSync(app.path("league.html"), "utf8")).toMatch(/edge=0\.1[^]*season/);
});

test("so does --sweep, for a program and for a trial's text", () => {
  const curve = v.sweep(season.with({ games: 2 }), { edge: [0, 0.1, 0.2] }, { n: 3000, rng: v.createRng(1) });
  const { out } = run(`${SEASON} --set games=2 --sweep edge=0,0.1,0.2 -n 3000 --workers 2 --out curve.html`);
  expect(out).toContain(String(curve));
  expect(readFileSync(app.path("curve.html"), "utf8")).toMatch(/<svg[^]*edge/);
  expect(run("text.js --sweep rate=2,50 -n 10").out).toMatch(/\b2 +4\b[^]*\b50 +100\b/);
});

test.each([
  ["--trial season --params @rules.json --workers 1", season.with({ games: 2 })],
  ['--trial season --params {"games":1} --set games=3', season.with({ games: 3 })],
  ["--trial table.play", v.simulation((draw) => 2 * draw.uniform())],
  [
    "--trial roll --params sides",
    v.simulation((draw) => 1 + Math.floor([4, 6, 8][Math.floor(3 * draw.uniform())] * draw.uniform())),
  ],
])("%s", (flags, source) => {
  expect(run(`league.js ${flags} -n 50 --seed 1 --out -`)).toEqual({ status: 0, out: csvOf(source, 50), err: "" });
});

test("what a module draws as it loads follows the printed seed, on workers too", () => {
  const { out, err } = run("set-up.cjs --trial default -n 50 --out -");
  expect(out).toMatch(/^result\n([\d.e-]+\n){50}$/);
  expect(err).toMatch(/note +the module calls Math.random as it loads/);
  expect(run(`set-up.cjs --trial default -n 50 --out - --workers 1 --seed ${/seed +(\S+)/.exec(err)[1]}`).out).toBe(
    out,
  );
});

test("TypeScript runs under tsx, into a file and on workers", () => {
  const { err } = run("typed.ts --trial play -n 50 --seed 1 --workers 1 --out typed.csv", {
    NODE_OPTIONS: "--import tsx",
  });
  expect(err).toBe("");
  expect(readFileSync(app.path("typed.csv"), "utf8")).toBe(
    csvOf(
      v.simulation((draw) => draw.uniform()),
      50,
    ),
  );
});

test.each([
  ["league.js --trial saeson", /no export "saeson"; it has bare, .*rules, season/],
  ["league.js --trial rules", /rules must be a function, got an object/],
  ["league.js --trial season", /season threw, at league.js:7: .*gets no value for settings, which --params or --set/],
  ["league.js --trial later", /later returns a promise.*name that, exported or not.*delete its word async/],
  ["league.js --trial tally", /tally returns nothing.*must return its outcome/],
  ["league.js --trial forgets", /in 10,000 calls, forgets returned nothing/],
  ["league.js --trial fixed", /took no number from the seeded Math.random/],
  ["league.js --trial quits", /ended the process, after it printed "Bad luck"/],
  ["league.js --trial shoe", /does not repeat.*--no-repeatable/],
  ["league.js --trial bare --set edge=1", /takes no argument; name the object that holds edge in --params/],
  ["league.js --trial bare --params @rules.json", /read no field of --params/],
  [`${SEASON} --compare spare=0,1`, /never read spare/],
  ["league.js --trial season --params @rules.json --out rules.json --format csv", /is a file that this command reads/],
  [`${SEASON} --sweep verbose=true,false`, /--sweep needs numbers for verbose; for other values, use --compare/],
  [`${SEASON} --sweep edge=0,0.1 --compare games=1,2`, /--sweep.*cannot be used with.*--compare/],
  ["threaded.js --trial play --workers 1", /^error: --workers: the export in the worker differs/],
  ["seeded.cjs --trial play", /has assigned Math.random/],
])("%s gets one line of error", (line, message) => {
  const { status, err } = run(line);
  expect(err).toMatch(message);
  expect(err).toMatch(/^error: .*\n$/);
  expect(status).toBe(1);
});
