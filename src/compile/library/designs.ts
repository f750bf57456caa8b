// A trial's draws under a design: quantiles at the next coordinates of its point, for as long as those last.

import { Scalar } from "../../distributions/base/scalar.js";
import { type Source, blockRows } from "../../distributions/base/source.js";
import { normal } from "../../distributions/families/normal.js";
import { uniform } from "../../distributions/families/uniform.js";
import { type Span, kernel, scoped } from "../../kernel/index.js";
import { type Coordinates, DRIVEN_COORDINATES, isDriven } from "../../simulations/draw/coordinates.js";
import { branch } from "../lower/regions.js";
import type { Builder } from "../values/builder.js";
import type { Instruction, Memory, Operand } from "../ir/instructions.js";
import type { Value } from "../values/values.js";

export const STANDARD = { Normal: /* @__PURE__ */ normal() as Scalar, Uniform: /* @__PURE__ */ uniform() as Scalar };

/** `driven` gets the trial's coordinate and takes `width` from there. Past the last, or with no design, `plain` draws. */
export function whileDriven(
  b: Builder,
  width: number,
  driven: (coordinate: Operand) => Value | void,
  plain: () => Value | void,
): Value {
  if (!b.coordinate) return plain() as Value;
  const coordinate = b.read(b.coordinate) as Operand;
  const value = branch(b, b.calculate("Less", coordinate, DRIVEN_COORDINATES), () => driven(coordinate), plain);
  b.write(b.coordinate, b.calculate("Add", coordinate, width));
  return value;
}

/** A distribution's value at a coordinate. A row goes to `memory`. */
export function quantileAt(b: Builder, driven: Source, coordinate: Operand, memory?: Memory): Operand | undefined {
  const instruction: Instruction = { op: "Host", args: [coordinate], driven, memory };
  return memory ? void b.emit(instruction) : b.produce(instruction);
}

/** A draw of a distribution, by its quantile if it has one and a design drives the trial. */
export function drawSource(b: Builder, source: Source, plain: () => Value | void, memory?: Memory): Value {
  return isDriven(source)
    ? whileDriven(b, source.width, (coordinate) => quantileAt(b, source, coordinate, memory), plain)
    : (plain() as Value);
}

export function standardDraw(b: Builder, op: keyof typeof STANDARD): Operand {
  return drawSource(b, STANDARD[op], () => b.produce({ op, args: [] })) as Operand;
}

/** Does what `quantileAt` asks, for the lanes whose trials and coordinates are given. */
export function takeQuantiles(coordinates: Coordinates, source: Source, out: Span, trials: Span, starts: Span): void {
  const matrix = coordinates.upTo(kernel.extremesOf(starts)[1] + source.width);
  for (let done = 0, most = blockRows(source.width); done < trials.count; done += most) {
    scoped(() => {
      const rows = source.reserve(Math.min(most, trials.count - done));
      kernel.gatherCoordinates(rows, matrix, trials.slice(done), starts.slice(done));
      source.invert(rows, coordinates.points.standIn);
      if (source instanceof Scalar) out.slice(done).set(rows);
      else kernel.scatterRows(out, rows, trials.slice(done));
    });
  }
}
