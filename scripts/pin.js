// Adds what is new to the fixtures that pin the streams, the saved formats and the exported names.
// It never changes an entry that is there, as those are promises to users.

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import * as v from "variates";
import * as bullmq from "variates/bullmq";
import * as compiler from "variates/compile";
import * as events from "variates/events";
import * as parallel from "variates/parallel";
import * as report from "variates/report";
import { compiledDigests } from "../test/support/compiled-streams.js";
import { exportedNames, savedStates } from "../test/support/saved.js";
import { digests } from "../test/support/zoo.js";

function extend(name, entries) {
  const file = new URL(`../test/fixtures/${name}.json`, import.meta.url);
  const pinned = existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {};
  const lines = Object.entries({ ...entries, ...pinned }).map(
    (entry) => `  ${entry.map((part) => JSON.stringify(part)).join(": ")}`,
  );
  writeFileSync(file, `{\n${lines.join(",\n")}\n}\n`);
  console.log(`${name}: ${lines.length - Object.keys(pinned).length} added`);
}

extend("digests", await digests(v, compiler.compile));
extend("compiled", compiledDigests(v, compiler.compile));
extend("saved", await savedStates(v, compiler.compile));
extend(
  "exports",
  exportedNames({
    variates: v,
    "variates/compile": compiler,
    "variates/events": events,
    "variates/report": report,
    "variates/parallel": parallel,
    "variates/bullmq": bullmq,
  }),
);
