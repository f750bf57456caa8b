// Runs an assembled program over a block of points or trials, and does what its passes leave to the host.

import { TrialFailure } from "../../distributions/base/compiled.js";
import {
  type Resume,
  type Span,
  drawKey,
  keepingEngine,
  kernel,
  reserve,
  scoped,
  seedBlock,
} from "../../kernel/index.js";
import type { Coordinates } from "../../simulations/draw/coordinates.js";
import type { Assembled } from "./assemble.js";
import { takeQuantiles } from "./quantiles.js";
import { excerpt } from "../syntax/errors.js";
import { COLUMN, DOUBLE, FRAME, LANES, WORD } from "./layout.js";
import { type Instruction, MOST_ITERATIONS, type Operand, memoryOf } from "../ir/instructions.js";
import { DrawBuffers } from "./buffers.js";

/** The columns of a trial's generator that are seeded. The next is its counter. */
const SEEDED_WORDS = [1, 2, 3];

/** A group whose loops have made so many iterations has one of its trials run alone, which finds an endless loop far sooner. */
const FIRST_PROBE = 1 << 15;
const PROBE_GROWTH = 16;

/** Fused loops take a moment to compile, so a program gets them once it has run this many trials. */
const TRIALS_BEFORE_FUSING = 4096;

/** An assembled program, and what it has earned by running. */
export class Program {
  fused: Resume | undefined;
  probeAfter = FIRST_PROBE;
  #trials = 0;

  constructor(
    readonly assembled: Assembled,
    readonly fuse: (assembled: Assembled) => Resume | undefined,
  ) {}

  /** Notes that it is about to run so many more trials. */
  count(trials: number): void {
    const isDue = this.#trials < TRIALS_BEFORE_FUSING && this.#trials + trials >= TRIALS_BEFORE_FUSING;
    this.#trials += trials;
    if (isDue) this.fused = this.fuse(this.assembled);
  }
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
  readonly #buffers: DrawBuffers | undefined;
  readonly #seeds: Span[];

  constructor(
    readonly program: Program,
    readonly out: Span,
    readonly inputs: Span,
    /** The position of the block in its stream, if the program draws. */
    depth: number | undefined,
    readonly coordinates: Coordinates | undefined,
  ) {
    const { image, columns, buffered } = program.assembled;
    this.#memory = reserve(image.length + COLUMN * columns).set(image);
    this.#columns = this.#memory.slice(image.length).reshape(COLUMN);
    this.#frame = this.#memory.viewAs(Int32Array, FRAME.size / WORD);
    this.#buffers = depth === undefined ? undefined : new DrawBuffers(buffered, drawKey(), depth);
    this.#seeds = depth === undefined ? [] : SEEDED_WORDS.map((word) => this.#columns.row(word, LANES));
    program.count(out.count);
  }

  /** An operand's values in the running lanes, where they lie. */
  #lanesOf(operand: Parameters<Assembled["placeOf"]>[0]): Span {
    const start = this.program.assembled.placeOf(operand).offset / DOUBLE;
    return this.#memory.slice(start, start + this.#frame[FRAME.active / WORD]);
  }

  #copyOf(operand: Operand): Span {
    const lanes = this.#lanesOf(operand);
    return this.program.assembled.placeOf(operand).isUniform ? lanes.perPoint(lanes.at(0)) : lanes.clone();
  }

  /** Does an instruction that has stopped the passes, and returns what is wrong, if anything is. */
  #serve(instruction: Instruction): string | undefined {
    const { args } = instruction,
      trials = this.#columns.row(0, this.#frame[FRAME.active / WORD]);
    if ("fault" in instruction) {
      const { describe, place } = instruction.fault;
      return `${describe(...args.map((arg) => this.#lanesOf(arg).at(0)))}, at ${excerpt(place)}`;
    }
    const target = this.#lanesOf(memoryOf(instruction) ?? (instruction.out as Operand));
    if (instruction.op === "Quantile")
      keepingEngine(() =>
        takeQuantiles(this.coordinates as Coordinates, instruction.source, target, trials, this.#copyOf(args[0])),
      );
    if (instruction.op === "Buffered") {
      const buffers = this.#buffers as DrawBuffers,
        isRow = instruction.memory !== undefined,
        isTaken = this.#frame[FRAME.inOrder / WORD] === 1 && buffers.takeTogether(instruction.buffered, target, isRow);
      if (!isTaken) buffers.take(instruction.buffered, target, isRow, trials);
    }
    if (instruction.op !== "Task") return undefined;
    return keepingEngine(() => {
      const results = target.blank(),
        problem = instruction.task(
          results,
          args.map((arg) => this.#copyOf(arg)),
          this.#columns.slice(1, 5),
        );
      target.set(results);
      return problem ? `${problem}, at ${excerpt(instruction.place)}` : undefined;
    });
  }

  /** Runs some trials of the group that starts at `start`, for at most so many iterations. */
  #runLanes(start: number, first: number, trials: number, iterations: number): Stop | undefined {
    const { program, inputs, out } = this,
      fused = trials > 1 ? this.program.fused : undefined;
    this.#frame[FRAME.iterationsAllowed / WORD] = iterations;
    for (const seeds of this.#seeds) kernel.fillWords(seeds);
    this.#buffers?.begin(start, trials);
    kernel.beginProgram(
      this.#memory,
      first,
      trials,
      this.#buffers !== undefined,
      fused !== undefined,
      inputs.slice(start),
      inputs.width,
      out.slice(start),
      out.width,
    );
    for (;;) {
      const instruction = program.assembled.at((fused ?? kernel.resumeProgram)(this.#memory)),
        { op } = instruction;
      if (op === "End") return undefined;
      if (op === "Fused") return { isLong: false, problem: "" };
      const problem = this.#serve(instruction);
      if (problem) return { isLong: op === "Repeat", problem };
    }
  }

  /** Sets the engine to give the seeds of the group that starts at `start`. Groups take theirs one after another. */
  #seekSeeds(start: number): void {
    if (!this.#buffers) return;
    seedBlock({ key: this.#buffers.key, index: 0 }, 0);
    for (let done = 0; done < start; done += LANES) for (const seeds of this.#seeds) kernel.fillWords(seeds);
  }

  #failureOf(start: number, lane: number): TrialFailure | undefined {
    this.#seekSeeds(start);
    const stop = this.#runLanes(start, lane, 1, MOST_ITERATIONS);
    return stop && new TrialFailure(start + lane, stop.problem);
  }

  /** The number, in its group, of the first trial that is still running. */
  #firstRunning(): number {
    const offsets = this.#columns.row(0, this.#frame[FRAME.active / WORD]).viewAs(Int32Array);
    return Math.min(...offsets.filter((_, i) => i % 2 === 0)) / 8;
  }

  #runGroup(start: number, trials: number): void {
    const iterations = Math.min(this.program.probeAfter, MOST_ITERATIONS),
      stop = this.#runLanes(start, 0, trials, iterations);
    if (!stop) return;
    if (stop.isLong && iterations < MOST_ITERATIONS) {
      const suspect = this.#firstRunning(),
        failure = this.#failureOf(start, suspect);
      if (!failure) this.program.probeAfter *= PROBE_GROWTH;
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
export function runProgram(program: Program, out: Span, inputs: Span, depth?: number, coordinates?: Coordinates): void {
  scoped(() => new Machine(program, out, inputs, depth, coordinates).run());
}
