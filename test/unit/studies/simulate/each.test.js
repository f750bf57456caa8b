// `sampleEach` with a simulation.

import fc from "fast-check";
import * as v from "variates";
import { compile } from "variates/compile";
import { describe, expect, test, vi } from "vitest";
import { inspection } from "../../../../src/compile/ir/optimise.js";
import { WAYS, inWay } from "../../../support/engines.js";

const ramp = (n, Kind = Float64Array) => Kind.from({ length: n }, (_, i) => i % 100);
const walk = (draw, { x, y, heat }) => ({ x: x + heat * draw.normal(), y: y + heat * draw.normal() });
const WALK = { x: 0, y: 0, heat: 1 };

describe.each([
  ["plain", (trial) => trial, 2048],
  ["compiled", compile, 4096],
])("%s", (_, prepare, BLOCK) => {
  const simulationOf = (trial, params) => v.simulation(prepare(trial), params);
  const step = simulationOf(walk, WALK);
  const each = (...args) => v.createRng(1).sampleEach(...args);

  test("each element gets its own parameters, and independent draws", () => {
    const n = 3 * BLOCK + 5;
    const [x, y] = [ramp(n), ramp(n).reverse()];
    const moved = each(step, { x, y, heat: 2 });
    const [dx, dy] = [moved.x.map((to, i) => to - x[i]), moved.y.map((to, i) => to - y[i])];
    expect(v.ksTest(dx, v.normal({ sd: 2 })).pValue).toBeGreaterThan(0.001);
    expect(
      v.ksTest(
        dx.map((d, i) => d + dy[(i + BLOCK) % n]),
        v.normal({ sd: Math.sqrt(8) }),
      ).pValue,
    ).toBeGreaterThan(0.001);
    expect(
      v.ksTest(
        dx.map((d, i) => d + dx[(i + BLOCK) % n]),
        v.normal({ sd: Math.sqrt(8) }),
      ).pValue,
    ).toBeGreaterThan(0.001);
    expect(each(step.with({ heat: 2 }), { x, y })).toEqual(moved);
  });

  test.each([0, 1, 255, 257, BLOCK, BLOCK + 1])("%i elements are the first of more, in place or not", (n) => {
    const more = each(step, { x: ramp(BLOCK + 9), y: ramp(BLOCK + 9) });
    const [x, y] = [ramp(n), ramp(n)];
    const out = { x: y, y: x };
    expect(each(step, { x, y }, out)).toBe(out);
    expect([y, x]).toEqual([more.x.slice(0, n), more.y.slice(0, n)]);
    expect(each(step, { y: ramp(n) }, { y: new Float64Array(n) }).y).toEqual(x);
  });

  test("the values do not depend on how inputs and outputs overlap", () => {
    const n = BLOCK + 50;
    const kinds = fc.constantFrom(Float64Array, Float32Array, Uint16Array);
    const add = simulationOf((draw, { x }) => x + draw.integers({ min: 0, max: 9 }), { x: 0 });
    const offsets = fc.constantFrom(0, 8, 80, 4 * n + 8 - ((4 * n) % 8));
    const property = fc.property(kinds, kinds, offsets, offsets, fc.boolean(), (In, Out, from, to, isShared) => {
      const buffer = new (isShared ? SharedArrayBuffer : ArrayBuffer)(16 * n);
      const x = new In(buffer, from, n);
      x.set(ramp(n));
      const out = new Out(isShared ? structuredClone(buffer) : buffer, to, n);
      const expected = each(add, { x: ramp(n) });
      expect(each(add, { x }, out).findIndex((value, i) => value !== expected[i])).toBe(-1);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test("any kind of array is read and written, and a boolean stays one", () => {
    const flip = simulationOf((_draw, { on, count }) => ({ on: on === false, count: count + 1, at: [count, 0.1] }), {
      on: true,
      count: 0,
    });
    const state = { on: Uint8Array.of(0, 1, 2), count: BigInt64Array.of(-5n, 0n, 2n ** 40n) };
    const tenths = new Float32Array(3);
    each(flip, state, { ...state, "at[1]": tenths });
    expect(state).toEqual({ on: Uint8Array.of(1, 0, 0), count: BigInt64Array.of(-4n, 1n, 2n ** 40n + 1n) });
    expect(tenths).toEqual(Float32Array.of(0.1, 0.1, 0.1));
    expect(each(flip, { on: [true, false], count: [3, 4] })).toMatchObject({
      on: Float64Array.of(0, 1),
      "at[0]": Float64Array.of(3, 4),
    });
  });

  test("an array that all elements read is a parameter, as it was when the step began", () => {
    const n = BLOCK + 10;
    const cells = ramp(n, Int32Array);
    const shift = simulationOf((_draw, { i, cells }) => cells[(i + cells.length - 1) % cells.length], { i: 0, cells });
    const i = Int32Array.from(cells.keys());
    for (let frame = 0; frame < 3; frame++) each(shift, { i, cells }, cells);
    expect(cells).toEqual(i.map((at) => ((at + n - 3) % n) % 100));
  });

  test.each([
    [{ z: ramp(3) }, undefined, /unknown .*"z"|no parameter "z"/],
    [{ x: ramp(3), y: ramp(4) }, undefined, /y must have 3 entries/],
    [{ x: ramp(3) }, { x: ramp(3), y: ramp(2) }, /out.y must have 3 entries/],
    [{ x: ramp(3) }, { x: ramp(3), heat: ramp(3) }, /out.*"heat"/],
    [{ x: ramp(3) }, { x: [0, 0, 0] }, /out.x must be a Float64Array/],
    [{ x: ramp(3) }, ramp(3), /out must be an object with an array for each field/],
    [{ x: [1, "2"] }, undefined, /x\[1\] must be a number/],
    [{ heat: "2" }, undefined, /heat must be a number, or an array/],
    [{ x: BigInt64Array.of(2n ** 60n) }, undefined, /no double holds exactly/],
    [{}, ((both) => ({ x: both, y: both }))(ramp(3)), /out.x and out.y overlap/],
  ])("a wrong call writes nothing and takes no stream: %#", (params, out, message) => {
    const rng = v.createRng(1);
    const before = structuredClone(out);
    expect(() => rng.sampleEach(step, params, out)).toThrow(message);
    expect(out).toEqual(before);
    expect(rng.sampleEach(step, { x: ramp(3) })).toEqual(each(step, { x: ramp(3) }));
  });

  test.each([
    [
      "throws",
      (_draw, { x }) => {
        if (x < 0) throw new Error("below");
        return { x: x + 1, y: 1 };
      },
      /below/,
    ],
    ["returns NaN", (_draw, { x }) => ({ x: x + 1, y: Math.sqrt(x) > 99 ? 1 : 0 * Math.sqrt(x) }), /NaN for y/],
    ["does not fit", (_draw, { x }) => ({ x: x + 1, y: x }), /-1 for y, which does not fit in a Uint8Array/],
  ])("a trial that %s leaves whole blocks behind, and says how many", (_what, trial, message) => {
    const n = 3 * BLOCK;
    const out = { x: new Float64Array(n), y: new Uint8Array(n) };
    out.x[BLOCK + 7] = -1;
    const call = () => each(simulationOf(trial, { x: 0 }), { x: out.x }, out);
    expect(call).toThrow(
      new RegExp(`(element|trial) ${BLOCK + 7}\\b[^]*${message.source}[^]*Only the first ${BLOCK} elements`),
    );
    expect([out.x.indexOf(0), out.x.lastIndexOf(1)]).toEqual([BLOCK, BLOCK - 1]);
  });

  test.each([
    [(_draw, { k }) => Array.from({ length: k }, () => 1), 3],
    [(_draw, { k }) => Array.from({ length: k }, () => 1), 0],
    [(_draw, { k }) => (k > 1 ? { a: 1, b: 2 } : { a: 1 }), 3],
  ])("an element whose result has another shape is an error: %s, %i", (trial, k) =>
    expect(() => each(simulationOf(trial, { k: 1 }), { k: [1, k] })).toThrow(/element 1 .*in place of/),
  );

  test("a simulation that was made with the arrays of its state is refused", () => {
    const state = { energy: ramp(3) };
    const alive = simulationOf((_draw, { energy }) => ({ energy: energy.length }), state);
    for (const out of [state, undefined]) expect(() => each(alive, state, out)).toThrow(/such as \{ energy: 0 \}/);
  });

  test("a result that is no row of numbers is refused", () => {
    const named = simulationOf((draw) => (draw.uniform() < 0.5 ? "a" : "b"), {});
    expect(() => each(named, {}, ramp(3))).toThrow(/must return numbers and booleans in one shape/);
  });
});

test("a plain trial cannot pass a parameter on to the next element, or keep state", () => {
  const leaky = v.simulation((_draw, p) => (p.x > 0 ? (p.heat += 1) : 0), { x: 0, heat: 1 });
  expect(() => v.createRng(1).sampleEach(leaky, { x: ramp(9) })).toThrow(/read only/);
  let total = 0;
  const summing = v.simulation((_draw, { x }) => (total += x), { x: 0 });
  expect(() => v.createRng(1).sampleEach(summing, { x: ramp(9) })).toThrow(/does not repeat/);
});

describe("compiled", () => {
  const text = `(draw, { x, rate, grid, size }) => {
    const path = [];
    for (let i = 0; i < x; i++) path.push(draw(size));
    return { sum: path.reduce((a, b) => a + b, 0) + draw.poisson({ lambda: rate }), cell: grid[x], n: path.length };
  }`;
  const step = v.simulation(compile(text), { x: 0, rate: 2, grid: new Uint16Array(2000), size: v.gamma({ shape: 2 }) });

  test("every way to run gives the same values, though an element makes the program grow", () => {
    const x = ramp(5000).fill(900, 4500, 4501);
    const grid = ramp(2000, Uint16Array);
    const [first, ...others] = WAYS.map((way) => inWay(way, () => v.createRng(1).sampleEach(step, { x, grid }), true));
    expect([first.n, first.cell]).toEqual([x, x.map((at) => grid[at])]);
    for (const other of others) expect(other).toEqual(first);
  });

  test("a number or a grid that moves in every frame compiles nothing", () => {
    const [rng, x, grid] = [v.createRng(1), ramp(10), new Uint16Array(2000)];
    rng.sampleEach(step, { x });
    const lowering = vi.spyOn(inspection, "afterPass");
    for (let frame = 1; frame < 40; frame++) {
      const { cell } = rng.sampleEach(step.with({ rate: frame / 5, grid: grid.fill(frame ** 3) }), { x });
      expect(cell[3]).toBe(frame ** 3);
    }
    expect(lowering).not.toHaveBeenCalled();
    v.simulation(compile("(draw) => 1 + draw.uniform()"));
    expect(lowering).toHaveBeenCalled();
    lowering.mockRestore();
  });

  test("a text's constants cannot follow from an element", () => {
    const doubled = v.simulation(compile("const twice = 2 * x; () => twice", { x: 0 }));
    expect(() => v.createRng(1).sampleEach(doubled, { x: [1, 2] })).toThrow(/`x` differs between elements/);
  });

  test("a change of numbers gives the model that they would have made from the start", () => {
    const numbers = fc.constantFrom(0, -0, 1.5, NaN, Infinity);
    const arrays = fc.array(numbers, { minLength: 2, maxLength: 3 });
    const values = fc.oneof(
      numbers,
      arrays,
      arrays.map((each) => Float32Array.from(each)),
    );
    const settings = fc.record({ a: values, b: values });
    const trial = compile("(draw, { a, b }) => +(a === b) + draw.uniform()");
    const property = fc.property(settings, settings, fc.boolean(), (first, second, isAliased) => {
      const last = isAliased ? { a: second.a, b: second.a } : second;
      const [changed, fresh] = [v.simulation(trial, first).with(last), v.simulation(compile(trial, last))];
      expect(JSON.stringify(changed)).toBe(JSON.stringify(fresh));
      expect(v.createRng(1).sample(changed, 2)).toEqual(v.createRng(1).sample(fresh, 2));
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });
});
