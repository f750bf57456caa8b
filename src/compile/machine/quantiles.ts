import { Scalar } from "../../distributions/base/scalar.js";
import { type Source, blockRows } from "../../distributions/base/source.js";
import { type Span, kernel, scoped } from "../../kernel/index.js";
import type { Coordinates } from "../../simulations/draw/coordinates.js";

/** Does a `Quantile`, for the lanes whose trials and coordinates are given. */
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
