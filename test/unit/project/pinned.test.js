// The promises of docs/reproducibility.md. If one of these fails, mend the code and never the fixture.

import * as v from "variates";
import * as compiler from "variates/compile";
import * as events from "variates/events";
import * as report from "variates/report";
import { expect, test } from "vitest";
import * as bullmq from "../../../src/hosts/bullmq/index.ts";
import * as parallel from "../../../src/hosts/parallel/node.ts";
import { compiledStreams, digestsOf } from "../../support/compiled-streams.js";
import { fixture } from "../../support/reference.js";
import { continuation, exportedNames } from "../../support/saved.js";
import { digests } from "../../support/zoo.js";

test("every distribution and method gives the values of stream version 1", async () => {
  expect(await digests(v, compiler.compile)).toEqual(fixture("digests"));
});

test.each(Object.entries(compiledStreams(v, compiler.compile)))("compiled, %s keeps its values", (name, make) =>
  expect(digestsOf(v, make())).toEqual(fixture("compiled")[name]),
);

test.each(Object.entries(fixture("saved")))("%s opens, and goes on as it did", async (name, { saved, gives }) => {
  expect(await continuation(v, name, saved)).toBe(gives);
});

test("the pinned checkpoint is from the middle of its run", () => {
  const { rows, n } = fixture("saved")["estimate: with a control"].saved;
  expect(rows > 0 && rows < n).toBe(true);
});

test("the exported names, parameters and methods are the pinned ones", () => {
  const modules = {
    variates: v,
    "variates/compile": compiler,
    "variates/events": events,
    "variates/report": report,
    "variates/parallel": parallel,
    "variates/bullmq": bullmq,
  };
  expect(exportedNames(modules)).toEqual(fixture("exports"));
});
