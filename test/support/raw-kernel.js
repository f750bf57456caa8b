// The kernel's raw exports and memory, for the tests that look inside it.

import { instance } from "../../src/core/kernel/instance.ts";
import { copyIn, scoped } from "../../src/core/kernel/span.ts";

const home = instance();

export const m = {
  kernel: home.exports,
  u8: home.u8,
  scoped,
  reserve: (length) => home.push(length),
  copyIn: (values) => copyIn(values).address,
  view: (address, length) => new Float64Array(home.f64.buffer, address, length),
  at: (address, index) => home.f64[address / 8 + index],
};
