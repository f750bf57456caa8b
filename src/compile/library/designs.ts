// A trial's draws under a design: quantiles at the next coordinates of its point, for as long as those last.

import type { Source } from "../../core/distributions/base/source.js";
import { normal } from "../../core/distributions/families/normal.js";
import { uniform } from "../../core/distributions/families/uniform.js";
import { MOST_COORDINATES } from "../../studies/simulate/draw/coordinates.js";
import type { Operand } from "../ir/instructions.js";
import type { Builder } from "../lower/builder.js";
import { branch } from "../lower/regions.js";
import type { Value } from "../plan/values.js";

const STANDARD = {
  DrawNormal: /* @__PURE__ */ normal() as unknown as Source,
  DrawUniform: /* @__PURE__ */ uniform() as unknown as Source,
};

/** `designed` gets the trial's coordinate and takes `width` from there. Past the last, or with no design, `plain` draws. */
export function whileDesigned(
  b: Builder,
  width: number,
  designed: (coordinate: Operand) => Value | void,
  plain: () => Value | void,
): Value {
  if (!b.coordinate) return plain() as Value;
  const coordinate = b.coordinate.value as Operand;
  const value = branch(b, b.calculate("Less", coordinate, MOST_COORDINATES), () => designed(coordinate), plain);
  b.write(b.coordinate, b.calculate("Add", coordinate, width));
  return value;
}

export function standardQuantile(b: Builder, op: keyof typeof STANDARD, coordinate: Operand): Operand {
  return b.produce({ op: "Quantile", args: [coordinate], title: STANDARD[op].name, sourceOf: () => STANDARD[op] });
}

export function standardDraw(b: Builder, op: keyof typeof STANDARD): Operand {
  return whileDesigned(
    b,
    1,
    (coordinate) => standardQuantile(b, op, coordinate),
    () => b.produce({ op, args: [] }),
  ) as Operand;
}
