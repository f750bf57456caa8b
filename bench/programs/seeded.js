// The same programs, unedited, under variates/register and on workers. Each row gives a ratio, to hold against its target.

import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { checkMeans } from "../everyday/index.js";
import { figure } from "../report.js";
import { NAMES, medianOf } from "./index.js";

const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));
const node = (...args) => execFileSync(process.execPath, args, { encoding: "utf8" });
const ROUNDS = 3;

/** Each way runs in a fresh process, and the two take turns. */
function speedUnderRegister(name) {
  const timed = (way) => JSON.parse(node(pathOf("seeded-one.js"), way, name));
  const rounds = Array.from({ length: ROUNDS }, () => ({ alone: timed("alone"), registered: timed("registered") }));
  checkMeans(name, rounds[0].registered, rounds[0].alone);
  const [alone, registered] = ["alone", "registered"].map((way) => Math.min(...rounds.map((each) => each[way].time)));
  console.log(`  ${name}`.padEnd(20), `${figure(registered)} ns a trial (alone ${figure(alone)})`);
  return alone / registered;
}

/** The whole command, with its start and that of its threads. */
function secondsOn(workers, flags) {
  const command = [
    pathOf("../../dist/cli.js"),
    "run",
    pathOf("asian-option.mjs"),
    "--trial",
    "trial",
    "--params",
    "constants",
  ];
  const start = performance.now();
  node(...command, ...flags, "--seed", "1", "--workers", String(workers));
  return (performance.now() - start) / 1000;
}

const gainOfTwo = (...flags) => secondsOn(1, flags) / secondsOn(2, flags);

export default [
  {
    name: "register: fifteen programs over their own speed, median",
    atLeast: 1,
    run: () => medianOf(NAMES.map(speedUnderRegister)),
  },
  { name: "register: --trial on two workers over one", atLeast: 1.7, run: () => gainOfTwo("-n", "2e6") },
  {
    name: "register: --compare on two workers over one",
    atLeast: 1.7,
    run: () => gainOfTwo("-n", "1e6", "--compare", "vol=0.27,0.3"),
  },
];
