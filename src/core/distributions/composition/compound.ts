import { wrongType } from "../../checks/arguments.js";
import { type Span, kernel, scoped } from "../../kernel/index.js";
import { Derived } from "../base/derived.js";
import { type Family, checkFamily } from "../base/family.js";
import { Scalar } from "../base/scalar.js";
import { generateRows } from "../base/source.js";
import type { Support, Variate } from "../base/types.js";
import { Varying } from "../base/varying.js";

/** A family's parameters, each a number or a distribution to draw it from. */
export type CompoundParams<P> = { [Name in keyof P]: P[Name] | (P[Name] extends undefined ? never : Variate) };

/** The ends of a law's support are monotone in its parameters, so the corners of their ranges hold the extremes. */
function supportOf({ columns, handle }: Varying<Scalar>): Support {
  const ends = columns.map((column, i) => {
    if (typeof column === "number") return [column, column];
    const { rule } = handle.law.parameters[i];
    return [column.support.min, column.support.max].map((end) => Math.min(Math.max(end, rule.min), rule.max));
  });
  let min = Infinity,
    max = -Infinity;
  for (let corner = 0; corner < 1 << ends.length; corner++) {
    const [a, b = 0, c = 0, d = 0] = ends.map((pair, i) => pair[(corner >> i) & 1]);
    handle.select(0, [a, b, c, d]);
    min = Math.min(min, kernel.lawEnd(false));
    max = Math.max(max, kernel.lawEnd(true));
  }
  return { min: min > -1e15 ? min : -Infinity, max: max < 1e15 ? max : Infinity };
}

class Compound extends Derived {
  readonly #varying: Varying<Scalar>;

  constructor(varying: Varying<Scalar>) {
    const { name, parameters } = varying.handle.law;
    const given = parameters
      .map(({ name }, i) => [name, varying.columns[i]])
      .filter(([, value], i) => value !== parameters[i].default);
    const spec = { distribution: varying.call, params: { family: name, params: Object.fromEntries(given) } };
    super(spec, supportOf(varying), { ...varying.handle.traits, onlySampled: true });
    this.#varying = varying;
  }

  generate(out: Span, depth: number): void {
    const { count } = out;
    scoped(() => {
      const drawn = this.#varying.reserveParameters(count, (column) => generateRows(column, count, depth));
      this.#varying.check(drawn, (name) => `the drawn ${name}`);
      this.#varying.handle.fillVarying(out, drawn);
    });
  }
}

/**
 * A family whose parameters are themselves drawn, afresh for each value.
 * @example compound(exponential, { rate: pareto({ shape: 3 }) });
 */
export function compound<P>(family: Family<P, never>, params: CompoundParams<P>): Variate {
  const call = "compound";
  const varying = new Varying(call, checkFamily(call, family), params, (name, value) => {
    if (value instanceof Scalar) return value;
    throw wrongType(call, name, "a number or a distribution of numbers", value);
  });
  return new Compound(varying);
}
