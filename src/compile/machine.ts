// Runs an assembled program over a block of points or trials, and does what its passes leave to the host.

import { TrialFailure } from "../distributions/base/compiled.js";
import { type Span, drawKey, kernel, reserve, scoped, seedBlock } from "../kernel/index.js";
import { type Assembled, COLUMN, LANES } from "./assemble.js";
import { excerpt } from "./errors.js";
import type { Fault, Instruction, Operand } from "./program.js";
import { Supplies } from "./supplies.js";

/** The words of a trial's generator that are seeded. The fourth is its counter. */
const SEEDED_WORDS = 3;

class Machine {
  readonly #memory: Span;
  readonly #columns: Span;
  readonly #frame: Int32Array;
  readonly #supplies: Supplies | undefined;

  constructor(
    readonly program: Assembled,
    readonly out: Span,
    readonly inputs: Span,
    /** The position of the block in its stream, if the program draws. */
    depth: number | undefined,
  ) {
    const { image, columns, supplied } = program;
    this.#memory = reserve(image.length + COLUMN * columns).set(image);
    this.#columns = this.#memory.slice(image.length).reshape(COLUMN);
    this.#frame = this.#memory.viewAs(Int32Array, 1);
    this.#supplies = depth === undefined ? undefined : new Supplies(supplied, drawKey(), depth);
  }

  /** An operand's values in the running lanes, where they lie. */
  #lanesOf(operand: Parameters<Assembled["placeOf"]>[0]): Span {
    const { start } = this.program.placeOf(operand);
    return this.#memory.slice(start, start + this.#frame[0]);
  }

  #copyOf(operand: Operand): Span {
    const lanes = this.#lanesOf(operand);
    return this.program.placeOf(operand).isShared ? lanes.perPoint(lanes.at(0)) : lanes.clone();
  }

  /** Does an instruction for the host, and returns what is wrong, if anything is. */
  #serve({ out, args, task, supplied, memory }: Instruction): string | void {
    const target = this.#lanesOf(memory ?? (out as Operand));
    if (supplied)
      return this.#supplies?.take(supplied, target, memory !== undefined, this.#columns.row(0, target.count));
    return scoped(() => {
      const results = target.blank(),
        problem = task?.(
          results,
          args.map((arg) => this.#copyOf(arg)),
          this.#columns.slice(1, 5),
        );
      target.set(results);
      return problem;
    });
  }

  /** Runs some trials of the group that starts at `start`. It returns what went wrong, which is right if it ran one trial. */
  #runLanes(start: number, first: number, trials: number): string | undefined {
    const { program, inputs, out } = this,
      supplies = this.#supplies;
    if (supplies) {
      seedBlock({ key: supplies.key, index: 0 }, start);
      for (let word = 1; word <= SEEDED_WORDS; word++) kernel.fillWords(this.#columns.row(word, LANES));
      supplies.begin(start);
    }
    kernel.beginProgram(this.#memory, first, trials, inputs.slice(start), inputs.width, out.slice(start), out.width);
    for (;;) {
      const instruction = program.at(kernel.resumeProgram(this.#memory)),
        { op, args, fault } = instruction;
      if (op === "End") return undefined;
      const problem =
        op === "Host" ? this.#serve(instruction) : fault?.describe(args.length > 0 ? this.#lanesOf(args[0]).at(0) : 0);
      if (problem) return `${problem}, at ${excerpt((fault as Fault).place)}`;
    }
  }

  run(): void {
    for (let start = 0; start < this.out.count; start += LANES) {
      const trials = Math.min(LANES, this.out.count - start);
      let problem = this.#runLanes(start, 0, trials);
      // One by one, the first trial that fails shows itself. None may, if only the group's loops together were too long.
      for (let lane = 0, hasFailed = problem !== undefined; hasFailed && lane < trials; lane++) {
        if (trials > 1) problem = this.#runLanes(start, lane, 1);
        if (problem) throw new TrialFailure(start + lane, problem);
      }
    }
  }
}

/**
 * Writes a result for each point of `inputs`, which may be `out`. With a `depth`, it runs trials, whose draws come from the
 * engine as it stands. It throws a `TrialFailure` for the first that fails.
 */
export function runProgram(program: Assembled, out: Span, inputs: Span, depth?: number): void {
  scoped(() => new Machine(program, out, inputs, depth).run());
}
