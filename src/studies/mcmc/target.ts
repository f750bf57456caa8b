// The log density that walkers see: the user's, with the priors and the Jacobians of the bounds.
//
// Walkers try points far from the mass, where a sound formula may overflow. A NaN or a RangeError is therefore a failure of one
// point, whose log posterior is NaN, so that no walker moves there. Only a failure near the mass is an error.

import { show } from "../../core/checks/arguments.js";
import { LOG_DENSITY } from "../../core/checks/rules.js";
import { type Compiled, TrialFailure, compiledOf } from "../../core/distributions/base/compiled.js";
import { withReplays } from "../../core/distributions/base/replay.js";
import { applyWhere } from "../estimate/columns.js";
import { type Span, copyIn, keepingEngine, kernel, log, scoped } from "../../core/kernel/index.js";
import { ranOffText } from "./bounds.js";
import { CALL, type Layout } from "./parameters.js";
import { TUNING } from "./tuning.js";

export type LogDensity = (values: object) => unknown;

/** Each ensemble has its own, which counts its failures. */
export class Target {
  failures = 0;
  readonly #compiled: Compiled | undefined;
  /** A compiled function that leaves out the points where it fails is slower, so it is used only after a first failure. */
  #skipsFailures = false;

  constructor(
    readonly layout: Layout,
    readonly logDensity: LogDensity,
  ) {
    this.#compiled = compiledOf(logDensity);
  }

  #threw(row: Float64Array, cause: unknown): Error {
    return new Error(
      `${CALL}: logDensity threw at ${this.layout.show(row)}: ${cause instanceof Error ? cause.message : show(cause)}`,
      { cause },
    );
  }

  #returned(row: Float64Array, result: unknown): Error {
    const Kind = typeof result === "number" ? RangeError : TypeError;
    return new Kind(
      `${CALL}: logDensity must return ${LOG_DENSITY.text}, got ${show(result)} at ${this.layout.show(row)}; give bounds, or return -Infinity, where it is not defined`,
    );
  }

  /** Every call gets the same object and arrays, with new values. */
  #callEach(out: Span, points: Span): void {
    const { blocks, width } = this.layout;
    const fn = this.logDensity;
    const row = new Float64Array(width);
    const values = this.layout.named(row);
    const numbers = blocks.filter(({ length }) => length === 0);
    const [results, all] = [out.view(), points.view()];
    for (let i = 0, result: unknown; i < results.length; i++) {
      for (let j = 0; j < width; j++) row[j] = all[i * width + j];
      for (const { name, column } of numbers) values[name] = row[column];
      try {
        result = fn(values);
      } catch (cause) {
        if (!(cause instanceof RangeError)) throw this.#threw(points.row(i).view(), cause);
        result = NaN;
      }
      if (typeof result !== "number") throw this.#returned(points.row(i).view(), result);
      results[i] = result;
    }
  }

  /** Returns false for a function that is not compiled. */
  #runCompiled(out: Span, points: Span): boolean {
    const skipsFailures = this.#skipsFailures;
    try {
      if (skipsFailures) out.fill(NaN);
      return this.#compiled?.apply(out, points, { fields: this.layout.lengths, skipsFailures }) ?? false;
    } catch (cause) {
      if (!(cause instanceof TrialFailure)) throw cause;
      if (skipsFailures) throw this.#threw(points.row(cause.index).view(), cause);
      this.#skipsFailures = true;
      return this.#runCompiled(out, points);
    }
  }

  readonly #callWithReplays = withReplays(
    CALL,
    "logDensity",
    (out, points) => this.#callEach(out, points),
    (point) => `at ${this.layout.show(point.view())}`,
  );

  readonly #own = (out: Span, points: Span): void => {
    keepingEngine(() => this.#runCompiled(out, points) || this.#callWithReplays(out, points));
    const index = out.view().indexOf(Infinity);
    if (index >= 0) throw this.#returned(points.row(index).view(), Infinity);
  };

  readonly #priors = (out: Span, points: Span): void => {
    const terms = out.fill(0).blank();
    for (const { prior, column, ends } of this.layout.blocks) {
      for (let i = 0; prior && i < ends.length; i += prior.width) {
        prior.logDensity(terms, kernel.getColumns(prior.reserve(points.count), points, column + i));
        kernel.addEach(out, terms, 1);
      }
    }
  };

  /** Reserves the parameters at some positions, and writes the logs of their Jacobians. */
  parametersAt(positions: Span, logPosteriors = positions.perPoint()): Span {
    const points = positions.blank();
    kernel.constrain(points, logPosteriors, positions, copyIn(this.layout.bounds));
    return points;
  }

  #writeLogPosteriors(logPosteriors: Span, positions: Span): void {
    scoped(() => {
      const points = this.parametersAt(positions, logPosteriors);
      const [marks, terms] = [logPosteriors.blank(), logPosteriors.blank()];
      for (const part of this.layout.blocks.some(({ prior }) => prior) ? [this.#priors, this.#own] : [this.#own]) {
        kernel.markPossible(marks, logPosteriors);
        applyWhere(marks, part, terms, points);
        kernel.addEach(logPosteriors, terms, 1);
      }
    });
  }

  /** Writes the log posterior at each position, and returns the numbers of those that failed. No function is called where the log posterior is known to be −∞. */
  logPosteriorsAt(logPosteriors: Span, positions: Span): number[] {
    this.#writeLogPosteriors(logPosteriors, positions);
    if (kernel.allWithin(logPosteriors, -Infinity, Infinity)) return [];
    const failed = Array.from(logPosteriors.view().keys()).filter((i) => Number.isNaN(logPosteriors.at(i)));
    this.failures += failed.length;
    return failed;
  }

  /**
   * Throws if the walker that is furthest out in some coordinate would find as much mass, for each factor of distance, as far as
   * numbers go. A tail that falls so slowly has no finite sum, and walkers may take longer than a run to show that.
   */
  checkTailsEnd(positions: Float64Array, logPosteriors: Float64Array): void {
    const { width, fields } = this.layout;
    for (let column = 0; column < width; column++) {
      const distances = logPosteriors.map((_, walker) => Math.abs(positions[walker * width + column]));
      const distance = Math.max(...distances);
      if (distance < TUNING.farOnTheWay || distance > TUNING.farthest) continue;
      const walker = distances.indexOf(distance);
      const position = positions.slice(walker * width, (walker + 1) * width);
      position[column] = Math.sign(position[column]) * TUNING.farthest;
      const fall = scoped(() => {
        const row = copyIn(position).reshape(width);
        const there = row.perPoint();
        this.#writeLogPosteriors(there, row);
        return logPosteriors[walker] - there.at(0) - log(TUNING.farthest / distance);
      });
      if (fall < 1) throw new RangeError(`${CALL}: ${ranOffText(fields[column])}`);
    }
  }

  /** The error for a position that failed. */
  errorAt(position: Span): Error {
    const row = this.parametersAt(position).toArray();
    try {
      return this.#returned(
        row,
        keepingEngine(() => this.logDensity(this.layout.named(row.slice()))),
      );
    } catch (cause) {
      return this.#threw(row, cause);
    }
  }

  /** Throws for a position that failed, unless it is far from a walker that is in the mass at this log posterior. */
  checkIsFar(failed: Span, walker: Span, logPosterior: number): void {
    scoped(() => {
      const [between, own] = [walker.blank(), walker.perPoint()];
      for (let sound = 0, failing = 1, i = 0; sound < TUNING.mostOfTheWay * failing && i < TUNING.mostHalvings; i++) {
        const share = (sound + failing) / 2;
        kernel.affine(between.set(walker), 1 - share, 0);
        kernel.addEach(between, failed, share);
        this.#writeLogPosteriors(own, between);
        if (own.at(0) < logPosterior - TUNING.farBelow) return;
        if (Number.isNaN(own.at(0))) failing = share;
        else sound = share;
      }
      throw this.errorAt(failed);
    });
  }
}
