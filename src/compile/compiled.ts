// A compiled function: its text and parameters, and a program for each shape of arguments that it has met.

import { isRecord } from "../checks/arguments.js";
import { hasFields, mergeFields } from "../checks/fields.js";
import { type ApplyOptions, type Compiled, type CompiledTrial, TrialFailure } from "../distributions/base/compiled.js";
import { type Span, copyIn, keepingEngine, reserve, reserveRows, scoped, seedBlock } from "../kernel/index.js";
import type { Coordinates } from "../simulations/draw/coordinates.js";
import type { Draw } from "../simulations/draw/draw.js";
import { fillOutline } from "../simulations/outline.js";
import { isBuilder } from "./library/builders.js";
import { captureParams, namesOf, withParams } from "./library/params.js";
import { runProgram } from "./machine/machine.js";
import { type Lowered, lower } from "./program.js";
import { type Shape, guessShapes, shapeOf } from "./shapes.js";
import { refuseBlockers } from "./syntax/blockers.js";
import type { Parsed } from "./syntax/parse.js";

/** Programs are kept for this many shapes of arguments. */
const MOST_PROGRAMS = 64;

export class CompiledFunction implements Compiled {
  readonly params: Record<string, unknown>;
  readonly #captured: ReturnType<typeof captureParams>;
  readonly #programs = new Map<unknown, Lowered>();
  readonly #variants = new WeakMap<object, CompiledFunction>();

  constructor(
    readonly parsed: Parsed,
    params: Record<string, unknown>,
    /** Only text may name the library's builders, as a function's `gamma` may be its module's own. */
    readonly origin: "function" | "text" | "helper",
  ) {
    this.#captured = captureParams(params);
    const names = namesOf(this.#captured.value),
      has = (name: string): boolean => names.includes(name) || (origin === "text" && isBuilder(name));
    // A helper's names are those of the function whose parameters it is in.
    if (origin !== "helper") refuseBlockers([{ parsed, has }, ...this.#captured.helpers], names);
    this.params = this.#captured.copy as Record<string, unknown>;
  }

  get text(): string {
    return this.parsed.text;
  }

  spec(): object {
    return { compiled: this.text, params: this.#captured.data };
  }

  #lowered(shapes: Shape[], key: unknown = JSON.stringify(shapes), skipsFailures = false): Lowered {
    let lowered = this.#programs.get(key);
    if (!lowered) {
      if (this.#programs.size >= MOST_PROGRAMS) this.#programs.clear();
      this.#programs.set(key, (lowered = lower(this.parsed, shapes, this.#captured.value, skipsFailures)));
    }
    return lowered;
  }

  #loweredForFields({ fields, skipsFailures }: ApplyOptions): Lowered {
    const shape: Shape = { fields: fields.map(([name, row]) => [name, row > 0 ? { row } : "number"]) };
    return this.#lowered([shape], skipsFailures ? `skipping ${JSON.stringify(fields)}` : fields, skipsFailures);
  }

  apply(out: Span, points: Span, options?: ApplyOptions): boolean {
    const { program, outline, booleans } = options
      ? this.#loweredForFields(options)
      : points.hasRows
        ? this.#lowered([{ row: points.width }], `row ${points.width}`)
        : this.#lowered(["number"], "number");
    const isRow = outline.kind === "array" && outline.items.every(({ kind }) => kind === "number");
    if (out.hasRows ? !isRow || booleans.length !== out.width : outline.kind !== "number") return false;
    runProgram(program, out, points);
    return true;
  }

  with(params: Record<string, unknown>): CompiledFunction {
    return hasFields(params) ? new CompiledFunction(this.parsed, mergeFields(this.params, params), this.origin) : this;
  }

  asTrial(): CompiledTrial {
    const { program, outline } = this.#lowered(["draw"]);
    return {
      outline,
      run: (out, depth, coordinates?: Coordinates) =>
        runProgram(
          coordinates ? this.#lowered(["draw under a design"], "design").program : program,
          out,
          out,
          depth,
          coordinates,
        ),
    };
  }

  /** The function as lowered for the arguments that its text suggests: a trial's `draw`, or else what `guessShapes` finds. */
  likelyLowered(): Lowered {
    return this.#lowered(guessShapes(this.parsed, hasFields(this.params) && this.parsed.freeNames.size === 0));
  }

  /** The result of one run, as the function would have returned it. */
  #once({ program, outline, booleans }: Lowered, inputs: readonly number[], depth?: number): unknown {
    return scoped(() => {
      const out = reserveRows(1, booleans.length);
      try {
        runProgram(program, out, inputs.length > 0 ? copyIn(inputs).reshape(inputs.length) : reserve(1), depth);
      } catch (failure) {
        throw failure instanceof TrialFailure ? new RangeError(failure.message) : failure;
      }
      return fillOutline(outline, (i) => (booleans[i] ? out.at(i) === 1 : out.at(i)));
    });
  }

  /** One trial, whose generator is seeded by a plain `draw`. */
  #callWithDraw(draw: Draw, params: unknown): unknown {
    if (isRecord(params) && !Object.isFrozen(params)) return this.with(params).#callWithDraw(draw, undefined);
    if (isRecord(params)) {
      if (!this.#variants.has(params)) this.#variants.set(params, this.with(params));
      return (this.#variants.get(params) as CompiledFunction).#callWithDraw(draw, undefined);
    }
    const key = new Int32Array(Float64Array.from({ length: 4 }, () => draw.uniform()).buffer);
    return keepingEngine(() => {
      seedBlock({ key, index: 0 }, 0);
      return this.#once(this.#lowered(["draw"]), [], 0);
    });
  }

  call(args: unknown[]): unknown {
    if (typeof args[0] === "function" && "uniform" in args[0]) return this.#callWithDraw(args[0] as Draw, args[1]);
    const given = withParams<unknown>(this.parsed, args, this, namesOf(this.#captured.value)).filter(
      (arg) => arg !== this,
    );
    const numbers: number[] = [];
    return this.#once(this.#lowered(given.map((argument) => shapeOf(argument, numbers))), numbers);
  }
}
