// node fuzz-readers.js RUNS: damages saved states and distribution JSON, and reads them back. It runs as
// a process of its own so that its memory and time can be capped. It prints what it saw as JSON.

import assert from "node:assert/strict";
import fc from "fast-check";
import * as v from "variates";
import { fixture } from "./reference.js";
import { continuation } from "./saved.js";

const saved = fixture("saved");
const names = Object.keys(saved).filter((name) => !name.includes("study: "));
const studies = Object.keys(saved).filter((name) => name.startsWith("study: "));
const [json, states] = [true, false].map((wanted) => names.filter((name) => name.startsWith("json") === wanted));
const seen = { accepted: 0, refused: 0, slowestMs: 0 };

const words = [
  "__proto__",
  "constructor",
  "toString",
  "Infinity",
  "-Infinity",
  "NaN",
  "",
  "inversion",
  "family",
  "params",
  "distribution",
];
const replacement = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.constantFrom(0, -1, 1, 0.5, 2, 1e-300, 1e4, 1e9, 2 ** 53, 1e300, null, true, [], {}, [[]]),
  fc.constantFrom(...words, ...v.catalogue().map(({ name }) => name)),
  fc.constantFrom(...json).map((name) => ({ ...saved[name].saved, version: undefined })),
  fc.jsonValue({ maxDepth: 2 }),
);
const edit = fc.record({
  place: fc.nat(),
  action: fc.constantFrom("set", "set", "set", "drop", "add"),
  key: fc.constantFrom(...words),
  value: replacement,
});

function places(node) {
  if (typeof node !== "object" || !node) return [];
  return Object.keys(node).flatMap((key) => [[node, key], ...places(node[key])]);
}

const throughJson = (value) => JSON.parse(JSON.stringify(value));

function damage(original, edits) {
  const root = { value: throughJson(original) };
  for (const { place, action, key, value } of edits) {
    const all = places(root);
    if (all.length === 0) break;
    const [node, own] = all[place % all.length];
    if (action === "drop") delete node[own];
    else
      Object.defineProperty(node, action === "add" ? key : own, {
        value: throughJson(value),
        enumerable: true,
        configurable: true,
      });
  }
  return throughJson(root).value;
}

/** Draws from both the start of a stream and the depth at which tables are built. */
function sample(value) {
  const sampler = v.createRng(1).sampler(v.fromJSON(value));
  const early = sampler.take(3);
  sampler.seek(1e9);
  assert(![...early, ...sampler.take(3)].some(Number.isNaN), "a draw is NaN");
}

async function read(name, edits) {
  const value = damage(saved[name].saved, edits);
  const start = performance.now();
  try {
    if (name.startsWith("json")) sample(value);
    else if (studies.includes(name)) v.fromJSON(value);
    else
      assert.equal(
        await continuation(v, name, value ?? null),
        saved[name].gives,
        "an edited state gave another stream",
      );
    seen.accepted++;
  } catch (error) {
    const isOneLine =
        (error instanceof TypeError || error instanceof RangeError) && /^\w+: [^\n]{5,600}$/.test(error.message),
      showsPlace = /^compile: [^]*\^$/.test(error.message),
      clear = isOneLine || showsPlace;
    if (!clear) throw new Error(`${JSON.stringify(value)} gave ${error.stack}`, { cause: error });
    seen.refused++;
  }
  seen.slowestMs = Math.max(seen.slowestMs, Math.round(performance.now() - start));
}

for (const group of [json, states, studies]) {
  if (group === studies) await import("variates/compile");
  const property = fc.asyncProperty(fc.constantFrom(...group), fc.array(edit, { minLength: 1, maxLength: 3 }), read);
  await fc.assert(property, { seed: 1, numRuns: Number(process.argv[2]), endOnFailure: true });
}
console.log(JSON.stringify({ ...seen, peakMegabytes: Math.round(process.resourceUsage().maxRSS / 1024) }));
