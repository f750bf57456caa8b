// On each side of each threshold a job is right, and gives the same bits after other jobs as in a fresh process.

import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { compile } from "../../dist/compile.js";
import * as v from "../../dist/index.js";
import { THRESHOLDS } from "../support/thresholds.js";

const SCRIPT = fileURLToPath(new URL("../support/thresholds.js", import.meta.url));
const cases = Object.entries(THRESHOLDS).flatMap(([name, [sizes, job]]) => sizes.map((size) => [name, size, job]));

// A right job fails once in 150,000.
test.each(cases)("%s: %d", async (name, size, job) => {
  const fresh = promisify(execFile)(process.execPath, [SCRIPT, name, size]),
    result = await job(v, size, compile),
    { value, truth, trueError, error = trueError } = result;
  expect(Math.abs(value - truth)).toBeLessThan(4.5 * trueError);
  expect(error / trueError).toBeGreaterThan(0.6);
  expect(error / trueError).toBeLessThan(1.5);
  expect(JSON.parse((await fresh).stdout)).toEqual(result);
});
