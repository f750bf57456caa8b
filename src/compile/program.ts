// From a function, its parameters and a use of it, to an assembled program. The phases run in this order:
//
//   syntax/    reads the text
//   bind/      resolves its names, and takes the numbers out of its parameters
//   plan/      decides which loops are unrolled, and where arrays and objects live
//   lower/     writes instructions by that plan, with library/ for all that a function may call
//   results/   writes the result
//   ir/        improves those
//   backends/  lays them out, and runs them

import type { Elementwise, ResultColumn } from "../core/distributions/base/compiled.js";
import { ONE_NUMBER, type Outline } from "../studies/simulate/outline.js";
import { type Shape, readArguments } from "./arguments.js";
import { assemble } from "./backends/machine/assemble.js";
import { Program } from "./backends/machine/engines.js";
import { GENERATORS } from "./backends/wasm/index.js";
import type { Bound } from "./bind/bind.js";
import { type Params, namesOf } from "./bind/params.js";
import { readInputs, withholdInputs, writeOutputs } from "./results/elements.js";
import { writeOutcome } from "./results/outcome.js";
import { Guesser, type Guesses } from "./results/guesses.js";
import { Input, type Instruction, type Operand, type Table } from "./ir/instructions.js";
import { Prologue } from "./ir/prologue.js";
import { Built } from "./library/builders.js";
import { Drawn } from "./library/draws.js";
import { Given, withParams } from "./library/given.js";
import { BEFORE_TRIALS, Builder, Lowering, WHOLE_PROGRAM, goesOnAfter } from "./lower/builder.js";
import { Tallies } from "./lower/dictionary.js";
import type { GivenObject } from "./lower/fields.js";
import type { Local } from "./lower/slots.js";
import { Columns, TOO_MUCH } from "./lower/memory.js";
import { Native, type ObjectValue } from "./lower/objects.js";
import { inRegion } from "./lower/regions.js";
import { stateOf } from "./lower/state.js";
import { functionOf } from "./lower/statements.js";
import { Extent } from "./plan/allocations.js";
import { MOST_EAGER, Plan } from "./plan/plan.js";
import { type Value, isNumber } from "./plan/values.js";
import { ResultWriter } from "./results/row.js";
import { type Reader, writeValue } from "./results/value.js";
import { refusal } from "./syntax/errors.js";

const NO_NUMBERS = "the function returns no numbers; return at least one";

/** What a program is for. A function has one for each use. */
export interface Use {
  readonly shapes: readonly Shape[];
  /** The result is one row of numbers, or else: any data, for a direct call; any outcome of a trial; or some of its numbers. */
  readonly result?: "value" | "columns" | Elementwise;
  readonly hasDesign?: boolean;
  /** Whether a point that fails a check ends there, with no result and no error. */
  readonly skipsFailures?: boolean;
  /** The families that it draws by inversion. */
  readonly inverted?: readonly string[];
}

export interface Job {
  readonly bound: Bound;
  readonly params: Params;
  readonly use: Use;
}

export interface Lowered {
  readonly program: Program;
  readonly plan: Plan;
  readonly prologue: Prologue;
  readonly result: Pick<ResultWriter, "width" | "hasArrays"> & Pick<Guesser, "guesses" | "seen" | "hasGuesses">;
  /** One of these, by its use. */
  readonly outline: Outline;
  readonly columns: readonly ResultColumn[];
  readonly read: Reader;
  /** Its instructions before they were improved, with the draws of families among them. */
  readonly code: readonly Instruction[];
  readonly members: Drawn["members"];
  readonly hasTally: boolean;
}

/** One walk through a function. */
interface Round {
  readonly b: Builder;
  readonly writer: ResultWriter;
  outline: Outline;
  columns: readonly ResultColumn[];
  read: Reader;
}

function writeResult(round: Round, use: Use, result: Value, objects: readonly Local[]): void {
  const { b, writer } = round;
  if (use.result === "value") round.read = writeValue(writer, result, objects);
  else if (use.result === "columns") round.columns = writeOutcome(b, result);
  else if (use.result) writeOutputs(b, use.result, result);
  else round.outline = writer.outline(result);
  if (!use.result && writer.width === 0 && !writer.guesser.hasGuesses) b.refuse(NO_NUMBERS);
}

function walk(b: Builder, { bound, params, use }: Job, main: ObjectValue, root: GivenObject, guesses: Guesses): Round {
  const { place } = b;
  const isTrial = use.shapes[0] === "draw";
  const writer = new ResultWriter(b, new Guesser(b, new Map(guesses)), isTrial);
  const round: Round = { b, writer, outline: ONE_NUMBER, columns: [], read: () => undefined };
  b.part(Drawn).inverted = use.inverted ?? [];
  b.part(Drawn).isInTrial = isTrial;
  stateOf(b).beginTrial(b);
  if (use.hasDesign) b.coordinate = b.cell("coordinate", 0);
  // If no trial gets to the end, each fails, and will say why.
  goesOnAfter(() =>
    inRegion(b, () => {
      const { values, objects } = readArguments(b, use.shapes);
      if (typeof use.result === "object") readInputs(b, use.result, root);
      const result = main.call(b, withParams(bound, values, root, namesOf(params.shape)));
      b.place = place;
      stateOf(b).endTrial(b);
      writeResult(round, use, result, objects);
    }),
  );
  if (!b.part(Columns).layOut()) goesOnAfter(() => b.refuse(TOO_MUCH, [], RangeError));
  return round;
}

/** The round that finds nothing more for the plan. */
function settle(job: Job, plan: Plan, guesses: Guesses): Round {
  const { bound, params, use } = job;
  const prologue = new Prologue(params.numbers, plan.eagerness > 0);
  const given = new Given(params.shape, prologue);
  const place = { text: bound.text, node: bound.node };
  const constants = new Builder(new Lowering(plan, prologue, use.skipsFailures ?? false), place, BEFORE_TRIALS);
  if (typeof use.result === "object") withholdInputs(use.result, given.root);
  // Where the constants fail, so does every trial, before it begins.
  let main: ObjectValue = new Native("a function", (b) => b.fail("its constants failed"));
  plan.round++;
  goesOnAfter(() => inRegion(constants, () => void (main = functionOf(constants, given.sourceOf(bound)))));
  if (constants.refused) throw constants.refused.error;
  return plan.settle(() => {
    const b = constants.nextRound(place);
    const { changes } = plan;
    for (const distribution of constants.part(Built).met.keys()) b.part(Built).met.set(distribution, undefined);
    const round = walk(b, job, main, given.root, guesses);
    if (plan.changes === changes && plan.eagerness === MOST_EAGER)
      b.refused?.loops.some((loop) => plan.setUnrolling(loop, "needed"));
    return round;
  });
}

/** The instructions of a settled round, with a constant for each size and for each input that is pinned. */
function codeOf(b: Builder): Instruction[] {
  const tables = new Set<Table>();
  const inputs = new Set<Input>();
  const resolve = (arg: Operand): Operand =>
    arg instanceof Extent ? arg.size : arg instanceof Input && arg.isPinned ? arg.value : arg;
  const code = b.finished().map((instruction) => {
    const args = instruction.args.map(resolve);
    if ("table" in instruction) tables.add(instruction.table);
    for (const arg of args) if (arg instanceof Input) inputs.add(arg);
    if (!args.every(isNumber))
      throw new Error(`compile: internal error, an operand of ${instruction.op} is not a number`);
    return args.every((arg, i) => arg === instruction.args[i]) ? instruction : { ...instruction, args };
  });
  b.prologue.restrictTo(tables, inputs);
  if (!b.lowering.skipsFailures) return code;
  return [{ op: "Open", args: [], label: WHOLE_PROGRAM }, ...code, { op: "Close", args: [], label: WHOLE_PROGRAM }];
}

function finish({ b, writer, outline, columns, read }: Round, use: Use): Lowered {
  const { plan, prologue, place } = b;
  const { places, members } = b.part(Drawn);
  b.part(Built).number();
  const buffered = Array.from(places.keys(), ({ source, number }) => ({ source, number }));
  const code = codeOf(b);
  const limits = {
    spend: (steps: number) => b.spend(steps),
    refuse(reason: string): never {
      throw refusal(place, reason, RangeError);
    },
  };
  const program = new Program(assemble(code, buffered, limits), GENERATORS, use.result === "value");
  const { hasArrays } = writer;
  const width = use.result === "columns" ? columns.length : writer.width;
  const { guesses, seen, hasGuesses } = writer.guesser;
  const result = { width, guesses, seen, hasGuesses, hasArrays };
  return { program, plan, prologue, result, outline, columns, read, code, members, hasTally: b.part(Tallies).isUsed };
}

/** Whether a stream's values turn on what more eagerness would make constant: the quantiles of a design, or the numbers of distributions. */
const wantsEagerness = ({ b }: Round): boolean =>
  b.plan.eagerness === 0 && (b.part(Drawn).hasExactQuantiles || b.part(Built).isInLoop);

/** The program under the least eager plan that serves. `plan` is one that an earlier program of this job has taught. */
export function lower(job: Job, guesses: Guesses = new Map(), plan = new Plan(0)): Lowered {
  const first = settle(job, plan, guesses);
  if (!first.b.refused && (plan.hasRun || !wantsEagerness(first))) return finish(first, job.use);
  for (let eagerness = plan.eagerness + 1; eagerness <= MOST_EAGER; eagerness++) {
    try {
      const round = settle(job, new Plan(eagerness), guesses);
      if (!round.b.refused) return finish(round, job.use);
    } catch (error) {
      // A limit that only unrolling passes says nothing of the function.
      if (error instanceof RangeError) break;
      throw error;
    }
  }
  if (first.b.refused) throw first.b.refused.error;
  return finish(first, job.use);
}
