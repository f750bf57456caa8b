// Runs an assembled program over a block of points or trials, and does what its passes leave to the host.

import { TrialFailure, drawsLeft } from "../../../core/distributions/base/compiled.js";
import type { Source } from "../../../core/distributions/base/source.js";
import { type Span, keepingEngine, kernel, reserve, scoped, seedBlock } from "../../../core/kernel/index.js";
import type { Coordinates } from "../../../studies/simulate/draw/coordinates.js";
import {
  type Fault,
  type Instruction,
  MOST_ITERATIONS,
  type Memory,
  type Operand,
  memoryOf,
} from "../../ir/instructions.js";
import type { Setting } from "../../ir/prologue.js";
import { excerpt } from "../../syntax/errors.js";
import type { Assembled } from "./assemble.js";
import { DrawBuffers } from "./buffers.js";
import type { Program, Way, WholeTrials } from "./engines.js";
import { COLUMN, DOUBLE, FRAME, LANES, WORD } from "./layout.js";
import { takeQuantiles } from "./quantiles.js";

/** The columns of a trial's generator that are seeded. The next is its counter. */
const SEEDED_WORDS = [1, 2, 3];

/** A group whose loops have made so many iterations has one of its trials run alone, which finds an endless loop far sooner. */
const FIRST_PROBE = 1 << 15;
const PROBE_GROWTH = 16;

/** How many iterations a program is allowed before that. */
const probes = /* @__PURE__ */ new WeakMap<Program, number>();

/** What the trials of a block draw from. */
export interface Trials {
  readonly key: Int32Array;
  /** The position of the block in its stream. */
  readonly depth: number;
  readonly coordinates?: Coordinates;
  /** The distribution that stands in for one of the program's, with its number. */
  readonly redraw?: (source: Source, number: number) => Source;
}

/** A row of `out` for each point of `inputs`, which may be `out`; or for each trial, which may have inputs too. */
export interface Block {
  readonly out: Span;
  readonly inputs?: Span;
  readonly trials?: Trials;
  /** The trials that come before those of `out`, and are not run. */
  readonly skipped?: number;
}

/** A trial has failed a check, with these arguments. */
export class Surprise extends TrialFailure {
  constructor(
    index: number,
    readonly fault: Fault,
    readonly values: readonly number[],
    /** Whether the check is that of a loop's budget. */
    readonly isEndless: boolean,
  ) {
    super(index, `${fault.describe(values)}, at ${excerpt(fault.place)}`);
  }
}

/** Why some trials did not reach the end. It is exact only for one trial, and a fused loop does not say which of its checks failed. */
interface Stop {
  readonly isLong: boolean;
  failureOf(index: number): TrialFailure;
}

const UNKNOWN_STOP: Stop = { isLong: false, failureOf: (index) => new TrialFailure(index, "a check failed") };

class Machine {
  readonly #memory: Span;
  readonly #columns: Span;
  readonly #frame: Int32Array;
  readonly #buffers: DrawBuffers | undefined;
  readonly #seeds: Span[];
  readonly out: Span;
  readonly inputs: Span | undefined;
  readonly #skipped: number;
  readonly coordinates: Coordinates | undefined;

  constructor(
    readonly program: Program,
    readonly setting: Setting,
    memory: Span,
    { out, inputs, trials, skipped = 0 }: Block,
    readonly way: Way,
  ) {
    const { columnsOffset, buffered } = program.assembled;
    const sources = buffered.map(({ source, number }) => ({
      source: trials?.redraw?.(source, number) ?? source,
      number,
    }));
    this.out = out;
    this.inputs = inputs;
    this.coordinates = trials?.coordinates;
    this.#skipped = skipped;
    this.#memory = memory;
    this.#columns = memory.slice(columnsOffset / DOUBLE).reshape(COLUMN);
    this.#frame = this.#memory.viewAs(Int32Array, FRAME.size / WORD);
    this.#buffers = trials && new DrawBuffers(sources, trials.key, trials.depth);
    this.#seeds = !trials ? [] : SEEDED_WORDS.map((word) => this.#columns.row(word, LANES));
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

  /** What an array holds in the first trial that is still running. */
  #elementsOf(memory: Memory | undefined): number[] {
    if (!memory) return [];
    const { offsetOfElement } = this.program.assembled;
    const trial = this.#firstRunning();
    return Array.from({ length: memory.length }, (_, i) => this.#memory.at(offsetOfElement(memory, i, trial) / DOUBLE));
  }

  /** Does an instruction that has stopped the passes, and returns what is wrong, if anything is. */
  #serve(instruction: Instruction): Stop | undefined {
    const { args } = instruction,
      trials = this.#columns.row(0, this.#frame[FRAME.active / WORD]);
    if ("fault" in instruction) {
      const values = args.map((arg) => this.#lanesOf(arg).at(0)).concat(this.#elementsOf(memoryOf(instruction)));
      const isLong = instruction.op === "Repeat";
      return { isLong, failureOf: (index) => new Surprise(index, instruction.fault, values, isLong) };
    }
    const target = this.#lanesOf(memoryOf(instruction) ?? (instruction.out as Operand));
    if (instruction.op === "Quantile")
      keepingEngine(() =>
        takeQuantiles(
          this.coordinates as Coordinates,
          instruction.sourceOf,
          target,
          trials,
          args.map((arg) => this.#copyOf(arg)),
        ),
      );
    if (instruction.op === "Buffered") {
      const buffers = this.#buffers as DrawBuffers;
      const isRow = instruction.memory !== undefined;
      const places = this.#lanesOf(args[0]);
      const isInOrder = this.#frame[FRAME.inOrder / WORD] === 1;
      if (!this.program.assembled.placeOf(args[0]).isUniform) buffers.takeEach(places, target, trials);
      else if (!isInOrder || !buffers.takeTogether(places.at(0), target, isRow))
        buffers.take(places.at(0), target, isRow, trials);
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
      if (!problem) return undefined;
      return {
        isLong: false,
        failureOf: (index) => new TrialFailure(index, `${problem}, at ${excerpt(instruction.place)}`),
      };
    });
  }

  /** Readies some trials of the group that starts at `start`, for at most so many iterations. */
  #begin(start: number, first: number, trials: number, iterations: number, fuses: boolean): void {
    const { inputs, out } = this,
      buffers = this.#buffers;
    this.#frame[FRAME.iterationsAllowed / WORD] = iterations;
    for (const seeds of this.#seeds) kernel.fillWords(seeds);
    buffers?.begin(start, trials);
    kernel.beginProgram(
      this.#memory,
      first,
      trials,
      buffers !== undefined,
      fuses,
      inputs?.slice(start) ?? out,
      inputs?.width ?? 0,
      out.slice(start + first - this.#skipped),
      out.width,
      buffers?.memory ?? out,
    );
  }

  /** Runs those trials by passes. */
  #runLanes(start: number, first: number, trials: number, iterations: number): Stop | undefined {
    const { program } = this,
      fused = trials > 1 && first === 0 ? this.way.fused : undefined;
    this.#begin(start, first, trials, iterations, fused !== undefined);
    for (;;) {
      const instruction = program.assembled.at((fused ?? kernel.resumeProgram)(this.#memory)),
        { op } = instruction;
      if (op === "End") return undefined;
      if (op === "Fused") return UNKNOWN_STOP;
      const stop = this.#serve(instruction);
      if (stop) return stop;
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
    return stop?.failureOf(start + lane);
  }

  /** The number, in its group, of the first trial that is still running. */
  #firstRunning(): number {
    const offsets = this.#columns.row(0, this.#frame[FRAME.active / WORD]).viewAs(Int32Array);
    return Math.min(...offsets.filter((_, i) => i % 2 === 0)) / 8;
  }

  /** One by one, the first trial that fails shows itself. None may, if only a group's loops together were too long. */
  #runOneByOne(start: number, first: number, end: number): void {
    for (let lane = first; lane < end; lane++) {
      const failure = this.#failureOf(start, lane);
      if (failure) throw failure;
    }
  }

  /** A whole-trial function that stops leaves the number of its trial in the frame. */
  #runWhole({ run }: WholeTrials, start: number, trials: number): void {
    const { at } = this.program.assembled;
    this.#begin(start, 0, trials, MOST_ITERATIONS, false);
    this.#buffers?.countAllApart();
    const stop = at(run(this.#memory, (buffer, trial) => this.#buffers?.refill(buffer, trial))),
      lane = this.#frame[FRAME.next / WORD];
    if (stop.op === "Repeat") throw (this.#serve(stop) as Stop).failureOf(start + lane);
    if (stop.op !== "End") this.#runOneByOne(start, lane, trials);
  }

  /** A long run may be an endless loop, which passes would take minutes to find for a whole group. */
  #runLong(start: number, first: number, trials: number): void {
    const { program } = this;
    const whole = program.whole(this.setting);
    if (whole && first === 0 && trials % whole.width === 0) {
      this.#seekSeeds(start);
      return this.#runWhole(whole, start, trials);
    }
    const suspect = this.#firstRunning(),
      failure = this.#failureOf(start, suspect);
    if (!failure) probes.set(program, (probes.get(program) ?? FIRST_PROBE) * PROBE_GROWTH);
    this.#seekSeeds(start);
    // A trial before the suspect may fail later in the program, and the first to fail is the one to report.
    if (!failure || suspect > first) this.#runByPasses(start, first, failure ? suspect - first : trials);
    if (failure) throw failure;
  }

  #runByPasses(start: number, first: number, trials: number): void {
    const iterations = Math.min(probes.get(this.program) ?? FIRST_PROBE, MOST_ITERATIONS),
      stop = this.#runLanes(start, first, trials, iterations);
    if (stop?.isLong && iterations < MOST_ITERATIONS) this.#runLong(start, first, trials);
    else if (stop) this.#runOneByOne(start, first, first + trials);
  }

  run(): void {
    const { whole } = this.way;
    const { lanes } = this.program.assembled;
    const skipped = this.#skipped;
    const end = skipped + this.out.count;
    this.#seekSeeds(skipped - (skipped % LANES));
    for (let start = skipped - (skipped % LANES); start < end; start += LANES) {
      const trials = Math.min(LANES, end - start);
      const from = Math.max(skipped - start, 0);
      if (whole && from === 0 && trials % whole.width === 0) {
        this.#runWhole(whole, start, trials);
        continue;
      }
      for (let first = from; first < trials; first += lanes) {
        if (first > from) this.#seekSeeds(start);
        this.#runByPasses(start, first, Math.min(lanes, trials - first));
      }
    }
  }
}

/** Reserves a program's memory, with a setting's image in it. It serves any number of blocks. */
export function loadImage({ assembled }: Program, setting: Setting): Span {
  const memory = reserve(assembled.columnsOffset / DOUBLE + COLUMN * assembled.columns);
  assembled.writeImage(memory.view(), setting);
  return memory;
}

/** Runs a block. It throws a `TrialFailure` for the first point or trial that fails. */
export function runProgram(program: Program, setting: Setting, memory: Span, block: Block): void {
  program.run(setting, block.out.count, Math.max(drawsLeft.inJob, drawsLeft.inCall), (way) =>
    scoped(() => new Machine(program, setting, memory, block, way).run()),
  );
}
