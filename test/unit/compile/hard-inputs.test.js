// Functions that once compiled to another meaning, or were refused with the wrong advice.

import * as esbuild from "esbuild";
import * as v from "variates";
import { compile } from "variates/compile";
import { describe, expect, test } from "vitest";

const throughJson = (value) => v.fromJSON(JSON.parse(JSON.stringify(value)));
const first = (distribution) => v.createRng(1).sample(distribution, 1)[0];
/** The reason alone, as the quoted line would match any word of the function. */
function reasonOf(job) {
  try {
    job();
  } catch ({ message }) {
    return message.split(", at line")[0];
  }
}

test.each([
  (x) => {
    const a = [x, 2];
    [a[1], a[0]] = a;
    return a;
  },
  (x) => {
    const a = [x, 2, 3];
    let rest;
    [a[2], ...rest] = a;
    return rest;
  },
  (x) => {
    const a = [undefined, 2];
    const [p = (a[1] = x), q] = a;
    return [p, q];
  },
  (x) => {
    const a = [];
    const [p = a.push(5, 6), q = x] = a;
    return [p, q];
  },
  (x) => {
    const a = [undefined];
    const [p = a.push(x), q] = a;
    return [p, q];
  },
  (x) => {
    const a = [
      [x, 2],
      [3, 4],
    ];
    [[a[1][0]], [a[0][1]]] = a;
    return a;
  },
  (x) => {
    const o = { a: x, b: 2 };
    ({ a: o.b, b: o.a } = o);
    return o;
  },
  (x) => {
    const a = [x, 2];
    [a[0], a[1]] = [a[1], a[0]];
    return a;
  },
])("destructuring reads each element when its turn comes: %#", (fn) => expect(compile(fn)(9)).toEqual(fn(9)));
