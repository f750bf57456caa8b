// The ways to run a program, which give the same bits. Passes do one operation for a whole group, and fused loops several. Those
// are quickest while a group's trials keep together. A whole-trial function takes one trial, or two, from start to end in
// registers, and is quickest where they do not. No analysis tells which as well as a clock does.

import { type Resume, now } from "../../../core/kernel/index.js";
import type { Setting } from "../../ir/prologue.js";
import type { Assembled } from "./assemble.js";

export interface WholeTrials {
  readonly run: Resume;
  /** The trials that it takes at a time. */
  readonly width: number;
  /** It keeps whole numbers in integer registers, and so serves only the settings in which those are whole. */
  serves(setting: Setting): boolean;
}

/** What writes a program's WebAssembly. Each gives nothing where the program or the host does not allow it. */
export interface Generators {
  fuse(program: Assembled): Resume | undefined;
  writeWhole(program: Assembled, setting: Setting, takesOne: boolean): WholeTrials | undefined;
}

/** Passes, with fused loops if there are any; or else the whole-trial function. */
export type Way =
  | { readonly fused: Resume | undefined; readonly whole?: undefined }
  | { readonly whole: WholeTrials; readonly fused?: undefined };

/** About the milliseconds that it takes to write and compile one kind of code: the first time in a process, and for each instruction. */
const COST = { first: 8, usual: 0.5, instruction: 0.01 };
/** Generated code saves about half of a run, so a run repays it if it is this many times its cost. */
const REPAYING = 2;
/** The kind that is less likely to win is tried once a run has taken this many times its cost. */
const REPAYING_A_SECOND = 16;
/** A way is timed for at least this long, as a browser's clock is coarse. */
const LEAST_TIMED_MS = 1;
/** The quicker way then runs for longer each time, up to this many times as long as the other was last timed. */
const MOST_LEAD = 128;

const [PASSES, WHOLE] = [0, 1];
let hasGenerated = false;

/** An assembled program, and what it has learnt by running. */
export class Program {
  #fused: Resume | undefined;
  #whole: WholeTrials | undefined;
  /** The ways whose code has yet to be written, with the likelier winner first. */
  readonly #unwritten: number[];
  #way = PASSES;
  /** The milliseconds for a trial when each way was last timed. */
  readonly #costs = [0, 0];
  #lead = 1;
  #timed = { ms: 0, trials: 0, length: LEAST_TIMED_MS };
  #totalMs = 0;

  /** `takesOne` says that it is run for one point at a time. */
  constructor(
    readonly assembled: Assembled,
    readonly generators: Generators,
    readonly takesOne: boolean,
    readonly clock = now,
  ) {
    this.#unwritten = takesOne
      ? [WHOLE]
      : assembled.partsWays || !assembled.hasRuns
        ? [WHOLE, PASSES]
        : [PASSES, WHOLE];
  }

  #write(way: number, setting: Setting): void {
    const { generators, assembled } = this;
    hasGenerated = true;
    if (way === PASSES) this.#fused = generators.fuse(assembled);
    else this.#whole = generators.writeWhole(assembled, setting, this.takesOne);
    this.#way = way === WHOLE && this.#whole ? WHOLE : PASSES;
    this.#costs[this.#way] = 0;
    this.#timed = { ms: 0, trials: 0, length: LEAST_TIMED_MS };
  }

  /** Its fused loops, or its whole-trial function, written now if they are not yet. */
  fused(setting: Setting): Resume | undefined {
    if (this.#unwritten.includes(PASSES))
      this.#write(this.#unwritten.splice(this.#unwritten.indexOf(PASSES), 1)[0], setting);
    return this.#fused;
  }

  whole(setting: Setting): WholeTrials | undefined {
    if (this.#unwritten.includes(WHOLE))
      this.#write(this.#unwritten.splice(this.#unwritten.indexOf(WHOLE), 1)[0], setting);
    else if (this.#whole && !this.#whole.serves(setting)) this.#write(WHOLE, setting);
    return this.#whole;
  }

  /** Writes the next kind of code, if the trials that are left, or else as many as have been run, will repay it. */
  #writeIfRepaid(setting: Setting, trialsLeft: number): void {
    const [next] = this.#unwritten;
    const cost = (hasGenerated ? COST.usual : COST.first) + COST.instruction * this.assembled.code.length;
    const ms = Math.max(this.#totalMs, trialsLeft * this.#costs[this.#way]);
    const hasCode = this.#fused !== undefined || this.#whole !== undefined;
    if (next === undefined || (hasCode ? this.#totalMs < REPAYING_A_SECOND * cost : ms < REPAYING * cost)) return;
    this.#unwritten.shift();
    this.#write(next, setting);
  }

  #endTiming(): void {
    const { ms, trials, length } = this.#timed;
    const other = 1 - this.#way;
    this.#costs[this.#way] = ms / trials;
    this.#timed = { ms: 0, trials: 0, length: LEAST_TIMED_MS };
    // Passes with no fused loops are no rival of a whole-trial function while those are yet to come.
    if (!this.#whole || this.#unwritten.length > 0) return;
    const wasTrial = length === LEAST_TIMED_MS;
    const leads = this.#costs[this.#way] < this.#costs[other];
    if (wasTrial) this.#lead = leads ? 2 : Math.min(2 * this.#lead, MOST_LEAD);
    if (!wasTrial || !leads) this.#way = other;
    if (wasTrial && this.#costs[other] > 0) this.#timed.length = this.#lead * ms;
  }

  /** Runs so many trials, of which `job` is told the way. */
  run(setting: Setting, trials: number, trialsLeft: number, job: (way: Way) => void): void {
    this.#writeIfRepaid(setting, trialsLeft);
    const whole = this.#way === WHOLE ? this.whole(setting) : undefined;
    const start = this.clock();
    job(whole ? { whole } : { fused: this.#fused });
    const ms = this.clock() - start;
    this.#totalMs += ms;
    this.#timed.ms += ms;
    this.#timed.trials += trials;
    if (this.#timed.ms >= this.#timed.length) this.#endTiming();
  }
}
