// A job that is too large for the shared instance of the kernel runs in a spare one, and must not notice.

import { expect, test } from "vitest";
import {
  KernelLaw,
  Lane,
  Table,
  copyIn,
  kernel,
  reserve,
  scoped,
  seedPilot,
  withRoom,
} from "../../../../src/core/kernel/index.ts";
import { instance } from "../../../../src/core/kernel/instance.ts";

const MORE_THAN_SHARED = 4e6;
const inSpare = (job) => withRoom(MORE_THAN_SHARED, job);

test("a span is refused by any instance but its own", () => {
  scoped(() => {
    const shared = copyIn([1, 2, 3]);
    expect(() => inSpare(() => kernel.plainSum(shared))).toThrow(/outside its own instance/);
    const spare = inSpare(() => copyIn([4, 5]));
    expect(() => kernel.plainSum(spare)).toThrow(/outside its own instance/);
    expect(() => inSpare(() => kernel.plainSum(spare))).toThrow(/outside its own instance/);
    expect(kernel.plainSum(shared)).toBe(6);
  });
});

test.each([8, 2 ** 18, 2 ** 18 + 1])("a table of %i values is the same in every instance, in any order", (length) => {
  const table = new Table(Float64Array.from({ length }, (_, i) => 3 * i));
  const lookUp = () =>
    scoped(() => {
      const neighbour = copyIn([7, 7]),
        places = copyIn([1, length - 1]);
      table.run(places, (own, rows) => kernel.gatherRows(rows, rows, own));
      return [...places.view(), ...neighbour.view()];
    });
  const expected = [3, 3 * (length - 1), 7, 7];
  expect([inSpare(lookUp), lookUp(), inSpare(lookUp), inSpare(lookUp), lookUp()]).toEqual(new Array(5).fill(expected));
});

test("the engine goes on in a spare instance, and comes back", () => {
  const uniforms = () =>
    scoped(() => {
      const values = reserve(8);
      kernel.fillUniform(values);
      return [...values.view()];
    });
  const thrice = (middle) => {
    seedPilot();
    return [uniforms(), middle(uniforms), uniforms()];
  };
  expect(thrice(inSpare)).toEqual(thrice((job) => job()));
});

test("a lane that the shared instance holds is not taken to be in a spare one", () => {
  const lane = new Lane();
  lane.draw(new KernelLaw("integers"), 1, 1, 0);
  expect(inSpare(() => instance().lane)).toBe(undefined);
  expect(instance().lane).toBe(lane);
});
