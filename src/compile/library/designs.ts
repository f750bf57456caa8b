// A trial's draws under a design: quantiles at the next coordinates of its point, for as long as those last.

import type { Scalar } from "../../distributions/base/scalar.js";
import type { Source } from "../../distributions/base/source.js";
import { normal } from "../../distributions/families/normal.js";
import { uniform } from "../../distributions/families/uniform.js";
import { MOST_COORDINATES, takesCoordinates } from "../../simulations/draw/coordinates.js";
import type { Memory, Operand } from "../ir/instructions.js";
import { branch } from "../lower/regions.js";
import type { Builder } from "../values/builder.js";
import type { Value } from "../values/values.js";

export const STANDARD = {
  DrawNormal: /* @__PURE__ */ normal() as Scalar,
  DrawUniform: /* @__PURE__ */ uniform() as Scalar,
};

/** `designed` gets the trial's coordinate and takes `width` from there. Past the last, or with no design, `plain` draws. */
export function whileDesigned(
  b: Builder,
  width: number,
  designed: (coordinate: Operand) => Value | void,
  plain: () => Value | void,
): Value {
  if (!b.coordinate) return plain() as Value;
  const coordinate = b.read(b.coordinate) as Operand;
  const value = branch(b, b.calculate("Less", coordinate, MOST_COORDINATES), () => designed(coordinate), plain);
  b.write(b.coordinate, b.calculate("Add", coordinate, width));
  return value;
}

/** A distribution's value at a coordinate. A row goes to `memory`. */
export function quantileAt(b: Builder, source: Source, coordinate: Operand, memory?: Memory): Operand | undefined {
  const quantile = { op: "Quantile", args: [coordinate], source } as const;
  return memory ? void b.emit({ ...quantile, memory }) : b.produce(quantile);
}

/** A draw of a distribution, by its quantile if it has one and the trial is under a design. */
export function drawSource(b: Builder, source: Source, plain: () => Value | void, memory?: Memory): Value {
  return takesCoordinates(source)
    ? whileDesigned(b, source.width, (coordinate) => quantileAt(b, source, coordinate, memory), plain)
    : (plain() as Value);
}

export function standardDraw(b: Builder, op: keyof typeof STANDARD): Operand {
  return drawSource(b, STANDARD[op], () => b.produce({ op, args: [] })) as Operand;
}
