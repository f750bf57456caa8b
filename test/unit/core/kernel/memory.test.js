// The modules share one memory, which is made at its full size.

import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import * as generated from "../../../../src/core/kernel/generated.ts";
import { instance, spareInstance } from "../../../../src/core/kernel/instance.ts";

const PAGE = 65536;
const CACHE_START = 2 << 20;

function baseOf(name) {
  const config = new URL(`../../../../assembly/${name}/asconfig.json`, import.meta.url);
  return JSON.parse(readFileSync(config, "utf8")).options.memoryBase;
}

const SIDE_MODULES = ["statistics", "composition", "points", "passes", "chains", "fitting"];
const ENDS = [...SIDE_MODULES.map(baseOf), CACHE_START];

test.each(["core", ...SIDE_MODULES].map((name, i) => [name, ENDS[i]]))("the data of %s end by byte %i", (name, end) => {
  const module = new WebAssembly.Module(Buffer.from(generated[name.toUpperCase()], "hex"));
  const within = (bytes) => () =>
    new WebAssembly.Instance(module, { env: { memory: new WebAssembly.Memory({ initial: bytes / PAGE }) } });
  expect(within(end)).not.toThrow();
  expect(within(PAGE)).toThrow(WebAssembly.LinkError);
});

test("no instance grows its memory, which would detach a buffer", () => {
  const grow = vi.spyOn(WebAssembly.Memory.prototype, "grow");
  expect(instance().hasRoom(3e6)).toBe(true);
  expect(spareInstance(1e7).hasRoom(1e7)).toBe(true);
  expect(grow).not.toHaveBeenCalled();
});
