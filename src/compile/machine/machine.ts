// Runs an assembled program over a block of points or trials, and does what its passes leave to the host.

import { TrialFailure } from "../../distributions/base/compiled.js";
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
} from "../../kernel/index.js";
import type { Coordinates } from "../../simulations/draw/coordinates.js";
import type { Assembled } from "./assemble.js";
import { takeQuantiles } from "../library/designs.js";
import { excerpt } from "../syntax/errors.js";
import { COLUMN, FRAME, LANES } from "./layout.js";
import { MOST_PASSES } from "../lower/loops.js";
import type { Fault, Instruction, Operand } from "../ir/instructions.js";
import { Supplies } from "./buffers.js";

/** The columns of a trial's generator that are seeded. The next is its counter. */
const SEEDED_WORDS = [1, 2, 3];

/** Fused loops take a moment to compile, so a program gets them once it has run this many trials. */
const TRIALS_BEFORE_FUSING = 4096;
/** A group whose loops have made so many passes has one of its trials run alone, which finds an endless loop far sooner. */
const FIRST_PROBE = 1 << 15;
const PROBE_GROWTH = 16;

interface History {
  trials: number;
  fused?: Resume;
  probeAfter: number;
}

const histories = /* @__PURE__ */ new WeakMap<Assembled, History>();

/** The history of a program that is about to run so many more trials. */
function historyOf(program: Assembled, trials: number): History {
  const history = histories.get(program) ?? { trials: 0, probeAfter: FIRST_PROBE },
    isDue = history.trials < TRIALS_BEFORE_FUSING && history.trials + trials >= TRIALS_BEFORE_FUSING;
  histories.set(program, history);
  history.trials += trials;
  const binary = isDue && program.fuse();
  if (binary) history.fused = linkToPasses(binary);
  return history;
}

/** Why some trials did not reach the end. A fused loop does not say which of its checks failed. */
interface Stop {
  readonly isLong: boolean;
  readonly problem: string;
}

class Machine {
  readonly #memory: Span;
  readonly #columns: Span;
  readonly #frame: Int32Array;
  readonly #supplies: Supplies | undefined;
  readonly #seeds: Span[];
  readonly #history: History;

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
    this.#history = historyOf(program, out.count);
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

  /** Runs some trials of the group that starts at `start`, for at most so many passes. */
  #runLanes(start: number, first: number, trials: number, passes: number): Stop | undefined {
    const { program, inputs, out } = this,
      fused = trials > 1 ? this.#history.fused : undefined;
    this.#frame[FRAME.passesAllowed / 4] = passes;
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
      if (op === "End") return undefined;
      if (op === "Fused") return { isLong: false, problem: "" };
      const problem =
        op === "Host" ? this.#serve(instruction) : fault?.describe(args.length > 0 ? this.#lanesOf(args[0]).at(0) : 0);
      if (problem) return { isLong: op === "Repeat", problem: `${problem}, at ${excerpt((fault as Fault).place)}` };
    }
  }

  /** Sets the engine to give the seeds of the group that starts at `start`. Groups take theirs one after another. */
  #seekSeeds(start: number): void {
    if (!this.#supplies) return;
    seedBlock({ key: this.#supplies.key, index: 0 }, 0);
    for (let done = 0; done < start; done += LANES) for (const seeds of this.#seeds) kernel.fillWords(seeds);
  }

  #failureOf(start: number, lane: number): TrialFailure | undefined {
    this.#seekSeeds(start);
    const stop = this.#runLanes(start, lane, 1, MOST_PASSES);
    return stop && new TrialFailure(start + lane, stop.problem);
  }

  /** The number, in its group, of the first trial that is still running. */
  #firstRunning(): number {
    const offsets = this.#columns.row(0, this.#frame[0]).viewAs(Int32Array);
    return Math.min(...offsets.filter((_, i) => i % 2 === 0)) / 8;
  }

  #runGroup(start: number, trials: number): void {
    const passes = Math.min(this.#history.probeAfter, MOST_PASSES),
      stop = this.#runLanes(start, 0, trials, passes);
    if (!stop) return;
    if (stop.isLong && passes < MOST_PASSES) {
      const suspect = this.#firstRunning(),
        failure = this.#failureOf(start, suspect);
      if (!failure) this.#history.probeAfter *= PROBE_GROWTH;
      this.#seekSeeds(start);
      // A trial before the suspect may fail later in the program, and the first to fail is the one to report.
      if (!failure || suspect > 0) this.#runGroup(start, failure ? suspect : trials);
      if (failure) throw failure;
      return;
    }
    // One by one, the first trial that fails shows itself. None may, if only the group's loops together were too long.
    for (let lane = 0; lane < trials; lane++) {
      const failure = this.#failureOf(start, lane);
      if (failure) throw failure;
    }
  }

  run(): void {
    this.#seekSeeds(0);
    for (let start = 0; start < this.out.count; start += LANES)
      this.#runGroup(start, Math.min(LANES, this.out.count - start));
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
