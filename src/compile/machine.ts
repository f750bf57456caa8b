// Runs an assembled program over a block of points or trials, and does what its passes leave to the host.

import { TrialFailure } from "../distributions/base/compiled.js";
import {
  type Resume,
  type Span,
  drawKey,
  keepingEngine,
  kernel,
  linkToPasses,
  reserve,
  scoped,
  seedBlock,
} from "../kernel/index.js";
import type { Coordinates } from "../simulations/coordinates.js";
import type { Assembled } from "./assemble.js";
import { takeQuantiles } from "./driven.js";
import { excerpt } from "./errors.js";
import { COLUMN, FRAME, LANES } from "./layout.js";
import type { Fault, Instruction, Operand } from "./program.js";
import { Supplies } from "./supplies.js";

/** The columns of a trial's generator that are seeded. The next is its counter. */
const SEEDED_WORDS = [1, 2, 3];

/** Fused loops take a moment to compile, so a program gets them once it has run this many trials. */
const TRIALS_BEFORE_FUSING = 4096;
const histories = /* @__PURE__ */ new WeakMap<Assembled, { trials: number; fused?: Resume }>();

function fusedLoopsOf(program: Assembled, trials: number): Resume | undefined {
  const history = histories.get(program) ?? { trials: 0 },
    isDue = history.trials < TRIALS_BEFORE_FUSING && history.trials + trials >= TRIALS_BEFORE_FUSING;
  histories.set(program, history);
  history.trials += trials;
  const binary = isDue && program.fuse();
  return binary ? (history.fused = linkToPasses(binary)) : history.fused;
}

class Machine {
  readonly #memory: Span;
  readonly #columns: Span;
  readonly #frame: Int32Array;
  readonly #supplies: Supplies | undefined;
  readonly #seeds: Span[];
  readonly #fused: Resume | undefined;

  constructor(
    readonly program: Assembled,
    readonly out: Span,
    readonly inputs: Span,
    /** The position of the block in its stream, if the program draws. */
    depth: number | undefined,
    readonly coordinates: Coordinates | undefined,
  ) {
    const { image, columns, supplied } = program;
    this.#memory = reserve(image.length + COLUMN * columns).set(image);
    this.#columns = this.#memory.slice(image.length).reshape(COLUMN);
    this.#frame = this.#memory.viewAs(Int32Array, FRAME.size / 4);
    this.#supplies = depth === undefined ? undefined : new Supplies(supplied, drawKey(), depth);
    this.#seeds = depth === undefined ? [] : SEEDED_WORDS.map((word) => this.#columns.row(word, LANES));
    this.#fused = fusedLoopsOf(program, out.count);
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
  #serve({ out, args, task, supplied, driven, memory }: Instruction): string | void {
    const target = this.#lanesOf(memory ?? (out as Operand));
    if (driven) {
      const trials = this.#columns.row(0, target.count);
      return keepingEngine(() =>
        takeQuantiles(this.coordinates as Coordinates, driven, target, trials, this.#copyOf(args[0])),
      );
    }
    const isInOrder = (this.#frame[FRAME.inOrder / 4] & 0xff) === 1;
    if (supplied && isInOrder && this.#supplies?.takeTogether(supplied, target, memory !== undefined)) return;
    if (supplied)
      return this.#supplies?.take(supplied, target, memory !== undefined, this.#columns.row(0, target.count));
    return keepingEngine(() => {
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

  /** Runs some trials of the group that starts at `start`. It returns whether one failed, or if it ran one, what went wrong. */
  #runLanes(start: number, first: number, trials: number): string | boolean {
    const { program, inputs, out } = this,
      fused = trials > 1 ? this.#fused : undefined;
    for (const seeds of this.#seeds) kernel.fillWords(seeds);
    this.#supplies?.begin(start, trials);
    kernel.beginProgram(
      this.#memory,
      first,
      trials,
      this.#supplies !== undefined,
      fused !== undefined,
      inputs.slice(start),
      inputs.width,
      out.slice(start),
      out.width,
    );
    for (;;) {
      const instruction = program.at((fused ?? kernel.resumeProgram)(this.#memory)),
        { op, args, fault } = instruction;
      if (op === "End" || op === "Fused") return op === "Fused";
      const problem =
        op === "Host" ? this.#serve(instruction) : fault?.describe(args.length > 0 ? this.#lanesOf(args[0]).at(0) : 0);
      if (problem) return `${problem}, at ${excerpt((fault as Fault).place)}`;
    }
  }

  /** Sets the engine to give the seeds of the group that starts at `start`. Groups take theirs one after another. */
  #seekSeeds(start: number): void {
    if (!this.#supplies) return;
    seedBlock({ key: this.#supplies.key, index: 0 }, 0);
    for (let done = 0; done < start; done += LANES) for (const seeds of this.#seeds) kernel.fillWords(seeds);
  }

  run(): void {
    this.#seekSeeds(0);
    for (let start = 0; start < this.out.count; start += LANES) {
      const trials = Math.min(LANES, this.out.count - start);
      if (!this.#runLanes(start, 0, trials)) continue;
      // One by one, the first trial that fails shows itself. None may, if only the group's loops together were too long.
      for (let lane = 0; lane < trials; lane++) {
        this.#seekSeeds(start);
        const problem = this.#runLanes(start, lane, 1);
        if (problem) throw new TrialFailure(start + lane, problem as string);
      }
    }
  }
}

/**
 * Writes a result for each point of `inputs`, which may be `out`. With a `depth`, it runs trials, whose draws come from the
 * engine as it stands. It throws a `TrialFailure` for the first that fails.
 */
export function runProgram(
  program: Assembled,
  out: Span,
  inputs: Span,
  depth?: number,
  coordinates?: Coordinates,
): void {
  scoped(() => new Machine(program, out, inputs, depth, coordinates).run());
}
