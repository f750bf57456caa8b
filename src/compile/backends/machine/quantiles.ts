import { Scalar } from "../../../core/distributions/base/scalar.js";
import { type Source, blockRows } from "../../../core/distributions/base/source.js";
import { Relation, type Span, kernel, scoped } from "../../../core/kernel/index.js";
import type { Coordinates } from "../../../studies/simulate/draw/coordinates.js";

function takeOf(coordinates: Coordinates, source: Source, out: Span, trials: Span, starts: Span): void {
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

/** Does a `Quantile`, for the lanes whose trials and arguments are given. Only the argument after the first can vary. */
export function takeQuantiles(
  coordinates: Coordinates,
  sourceOf: (values: readonly number[]) => Source,
  out: Span,
  trials: Span,
  [starts, ...args]: readonly Span[],
): void {
  const values = args.map((arg) => arg.at(0));
  takeOf(coordinates, sourceOf(values), out, trials, starts);
  const others = new Set(args.length === 1 ? args[0].view() : []);
  others.delete(values[0]);
  for (const which of others) {
    scoped(() => {
      const own = out.blank();
      takeOf(coordinates, sourceOf([which]), own, trials, starts);
      kernel.replaceWhere(out, own, args[0], Relation.Equal, args[0].perPoint(which));
    });
  }
}
