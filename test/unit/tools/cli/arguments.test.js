// How `--trial` finds a function's parameters, and makes its arguments.

import fc from "fast-check";
import { expect, test } from "vitest";
import { Arguments } from "../../../../src/tools/cli/arguments.ts";
import { callableAt } from "../../../../src/tools/cli/callable.ts";

const callableOf = (value, path = "f") => callableAt({ value, holder: {} }, path);

/** The arguments that a function gets, for the value of --params in `given`, and these changes. */
function argumentsFor(fn, given, changes = {}) {
  const args = new Arguments("f", callableOf(fn).parameters, given);
  return args.makerFor(Object.keys(changes))(Object.freeze({ ...args.params, ...changes }));
}

const three = (a, b, c = 1) => [a, b, c];

test.each([
  ["no --params", (a = 1) => a, [], {}, []],
  ["an array, for one argument", (teams, rounds = 1) => [teams, rounds], [[1, 2]], {}, [[1, 2]]],
  ["an array, for several", three, [[1, 2]], { c: 5 }, [1, 2, 5]],
  ["an array in an array", three, [[[1, 2], 3]], { "a.1": 7 }, [[1, 7], 3]],
  ["names alone, with a gap", (a = 1, b = 2, c = 3) => a + b + c, [], { b: 5 }, [undefined, 5]],
  ["the fields of a pattern", ({ a = 1, b = 2 } = {}) => a + b, [], { b: 5 }, [{ b: 5 }]],
  ["an object and a later argument", (rules, rounds) => [rules, rounds], [{ a: 1 }], { rounds: 3 }, [{ a: 1 }, 3]],
  ["a field named as an argument", (rules, a) => [rules, a], [{ a: 1 }], { a: 3 }, [{ a: 3 }]],
  ["a field with a dot", (rules) => rules, [{ "a.b": 1, a: { b: 2 } }], { "a.b": 3 }, [{ "a.b": 3, a: { b: 2 } }]],
  ["a Map", (table) => table, [new Map([[1, 2]])], {}, [new Map([[1, 2]])]],
  ["rest parameters", (...all) => all, [4], {}, [4]],
])("%s", (_, fn, given, changes, expected) => {
  expect(argumentsFor(fn, given, changes)).toStrictEqual(expected);
});

test("too long an array is an error", () => {
  expect(() => argumentsFor(three, [[1, 2, 3, 4]])).toThrow(/f takes a, b, c, and the array has 4 items.*\[\[…\]\]/);
});

test("a dotted name changes that place alone, in the argument and in the program's object, and no object inside that", () => {
  fc.assert(
    fc.property(fc.array(fc.constantFrom("a", "b"), { minLength: 1, maxLength: 4 }), fc.integer(), (path, value) => {
      const tree = (depth) => (depth === 0 ? 0.5 : Object.freeze({ a: tree(depth - 1), b: tree(depth - 1) }));
      const own = { ...tree(path.length) };
      const expected = structuredClone(own);
      path.slice(0, -1).reduce((holder, field) => holder[field], expected)[path.at(-1)] = value;
      expect(argumentsFor((rules) => rules, [own], { [path.join(".")]: value })).toStrictEqual([expected]);
      expect(own).toStrictEqual(expected);
    }),
    { seed: 1 },
  );
});

test("a class's method runs on a new object, whose constructor may be inherited", () => {
  class Table {
    #calls = 0;
    constructor(decks) {
      this.decks = decks;
    }
    play(bet, { twice } = {}) {
      return [this.decks, bet, twice, ++this.#calls];
    }
  }
  class Casino extends Table {}
  const { parameters, call } = callableOf(Casino, "Casino.play");
  expect(parameters.map(({ name }) => name)).toEqual(["decks", "bet", "argument3"]);
  expect([call(6, 5), call(6, 5, { twice: true })]).toEqual([
    [6, 5, undefined, 1],
    [6, 5, true, 1],
  ]);
  expect(() => callableOf(Table, "Table")).toThrow(/Table is a class; name the method.*: Table.play$/);
  expect(() => callableOf(Table, "Table.deal")).toThrow(/has no "deal" there; it has play$/);
});

test("a function with no text takes what it is given", () => {
  expect(argumentsFor(three.bind(null), [5])).toEqual([5]);
  expect(argumentsFor(three.bind(null), [[1, 2]])).toEqual([1, 2]);
});
