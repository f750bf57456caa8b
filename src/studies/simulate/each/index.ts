// `rng.sampleEach` with a simulation: one trial for each element of some arrays, which may be changed in place.
//
// The elements go in blocks. A block's inputs are copied to columns, its trials run on the block's own draws, and only then are
// their results written. So no value depends on where the results go, and a block in which a trial fails writes nothing.

import { type Numbers, typedKind } from "../../../core/checks/arrays.js";
import { mergeFields } from "../../../core/checks/fields.js";
import { type ElementBlock, TrialFailure, drawsLeft } from "../../../core/distributions/base/compiled.js";
import { type Source, blockRows } from "../../../core/distributions/base/source.js";
import { type Span, type StreamId, reserveRows, scoped, seedBlock } from "../../../core/kernel/index.js";
import type { Output } from "../../../core/streams/output.js";
import type { PlainTrials } from "../plain-trials.js";
import { CompiledTrials, type Trials } from "../trials.js";
import { CALL, firstMisfit, readBlock, writeBlock } from "./arrays.js";
import { BLOCK, STRIDE, type Step, checkParams, checkStep } from "./step.js";

type Leaf = number | boolean;
type Params = Record<string, unknown>;

/** The names of the numbers in a result, as `fields` has them. */
type FieldOf<Result> = Result extends readonly unknown[] | Float64Array
  ? `[${number}]${string}`
  : {
      [Name in keyof Result & string]: Result[Name] extends Leaf ? Name : `${Name}${"." | "["}${string}`;
    }[keyof Result & string];

type ArraysOf<Result, A> = [Result] extends [Leaf] ? A : { [Name in FieldOf<Result>]: A };

/** The types of `rng.sampleEach` for a simulation. */
export interface EachOf<Result, Given> {
  params: {
    [Name in keyof Given]?: Given[Name] extends Leaf
      ? (Given[Name] extends number ? number : boolean | readonly boolean[]) | Numbers | Output
      : Given[Name];
  };
  out: unknown extends Result
    ? Output | Record<string, Output>
    : [Result] extends [Leaf]
      ? Output
      : Partial<ArraysOf<Result, Output>>;
  // A trial that was compiled from text has a result of any type.
  result: unknown extends Result ? Result : ArraysOf<Result, Float64Array<ArrayBuffer>>;
}

interface Stepped extends Source {
  readonly params: Params;
  with(params: Params): Source;
}

class Blocks {
  /** The elements whose results are in the caller's arrays. */
  written = 0;
  readonly inputs: Span;
  readonly outputs: Span;

  /** It reserves its columns in the caller's scope. */
  constructor(
    readonly step: Step,
    readonly id: StreamId,
  ) {
    this.inputs = reserveRows(Math.max(step.inputArrays.length, 1), STRIDE);
    this.outputs = reserveRows(step.outputArrays.length, STRIDE);
  }

  #write(columns: readonly Span[]): void {
    const { outputArrays } = this.step;
    const { outputs } = this.step.columns;
    columns.forEach((column, i) => {
      const index = firstMisfit(outputArrays[i], column);
      if (index < 0) return;
      const value = `${column.at(index)}${outputs[i].field && ` for ${outputs[i].field}`}`;
      throw new TrialFailure(index, `it returned ${value}, which does not fit in a ${typedKind(outputArrays[i])}`);
    });
    columns.forEach((column, i) => writeBlock(outputArrays[i], this.written, column));
    this.written += columns[0].count;
  }

  /** Gives each block with its inputs read and the engine seeded, and writes its results when asked for the next. */
  *ofSize(size: number): Generator<ElementBlock, void> {
    const { length, inputArrays, outputArrays } = this.step;
    while (this.written < length) {
      const start = this.written;
      const count = Math.min(size, length - start);
      const columns = outputArrays.map((_, i) => this.outputs.row(i, count));
      inputArrays.forEach((array, i) => readBlock(array, start, this.inputs.row(i, count)));
      drawsLeft.inCall = length - start;
      seedBlock(this.id, start);
      yield { inputs: this.inputs.row(0, count), out: columns[0], depth: start };
      this.#write(columns);
    }
  }
}

function runPlain(trials: PlainTrials, width: number, blocks: Blocks): void {
  const { inputs, outputs } = blocks.step.columns;
  const [values, results] = [blocks.inputs.view(), blocks.outputs.view()];
  // One object serves all elements, as making one for each would take longer than most trials.
  function paramsBy(shared: Params): (index: number) => Params {
    const params = Object.preventExtensions(mergeFields(shared));
    for (const name of Object.keys(params))
      if (!inputs.some((input) => input.name === name)) Object.defineProperty(params, name, { writable: false });
    return (index) => {
      for (let i = 0; i < inputs.length; i++) {
        const value = values[i * STRIDE + index];
        params[inputs[i].name] = inputs[i].isBoolean ? value !== 0 : value;
      }
      return params;
    };
  }
  const size = blockRows(width);
  const all = reserveRows(size, width);
  const rows = all.view();
  for (const { out, depth } of blocks.ofSize(size)) {
    trials.runEach(all.slice(0, out.count), depth, paramsBy);
    outputs.forEach(({ place }, i) => {
      for (let row = 0; row < out.count; row++) results[i * STRIDE + row] = rows[row * width + place];
    });
  }
}

/** A failure, with what the call has left behind. */
function partWay(failure: unknown, written: number): unknown {
  if (!(failure instanceof Error)) return failure;
  const left = written === 0 ? "Nothing was written" : `Only the first ${written} elements were written`;
  const isOfElement = failure instanceof TrialFailure;
  const what = isOfElement ? `${CALL}: element ${written + failure.index} failed: ${failure.message}` : failure.message;
  const Kind = isOfElement ? RangeError : (failure.constructor as ErrorConstructor);
  return new Kind(`${what}\n${left}.`, { cause: failure.cause ?? failure });
}

/** Everything is checked before `open` takes a stream. */
export function sampleEach(
  simulation: Source,
  trialsOf: (source: Source) => Trials | undefined,
  open: () => StreamId,
  params: unknown,
  out: unknown,
): unknown {
  const given = checkParams((simulation as Stepped).params, params);
  const own = given.shared ? (simulation as Stepped).with(given.shared) : simulation;
  const trials = trialsOf(own);
  if (!trials?.outline)
    throw new TypeError(`${CALL}: the trial must return numbers and booleans in one shape, as arrays hold no others`);
  const step = checkStep(trials.outline, given, out);
  scoped(() => {
    const blocks = new Blocks(step, open());
    try {
      if (!(trials instanceof CompiledTrials)) return runPlain(trials as PlainTrials, own.width, blocks);
      trials.trial.runOnEach(step.columns, blocks.ofSize(BLOCK));
    } catch (failure) {
      throw partWay(failure, blocks.written);
    }
  });
  return step.result;
}
