// The two ways to run a program, which give the same bits. Passes do one operation for a whole group, and are quickest
// while its trials keep together. A whole-trial function takes one trial, or a few, from start to end in registers, and is
// quickest where they do not. No analysis tells which as well as a clock does.

import { type Resume, now } from "../../kernel/index.js";
import type { Assembled } from "./assemble.js";

export interface WholeTrials {
  readonly run: Resume;
  /** The trials that it takes at a time. */
  readonly width: number;
}

/** What writes a program's WebAssembly. Each gives nothing where the program or the host does not allow it. */
export interface Generators {
  fuse(program: Assembled): Resume | undefined;
  writeWhole(program: Assembled): WholeTrials | undefined;
}

/** Generated code takes a moment to compile, so a program gets it once it has run this many trials, or for this long. */
const TRIALS_BEFORE_GENERATING = 4096;
const MS_BEFORE_GENERATING = 20;
/** A way is timed for at least this long, as a browser's clock is coarse. */
const LEAST_STINT_MS = 1;
/** The quicker way then runs for longer each time, up to this many times as long as the other's last stint. */
const MOST_LEAD = 128;

const PASSES = 0;
const WHOLE = 1;

/** An assembled program, and what it has earned and learnt by running. */
export class Program {
  fused: Resume | undefined;
  whole: WholeTrials | undefined;
  #isGenerated = false;
  #way = PASSES;
  /** The milliseconds for a trial in each way's last stint. */
  readonly #costs = [0, 0];
  #lead = 1;
  #stint = { ms: 0, trials: 0, length: LEAST_STINT_MS };

  constructor(
    readonly assembled: Assembled,
    readonly generators: Generators,
  ) {}

  generate(): void {
    if (this.#isGenerated) return;
    this.#isGenerated = true;
    this.fused = this.generators.fuse(this.assembled);
    this.whole = this.generators.writeWhole(this.assembled);
    this.#way = this.whole ? WHOLE : PASSES;
    this.#stint = { ms: 0, trials: 0, length: LEAST_STINT_MS };
  }

  #endStint(): void {
    const { ms, trials, length } = this.#stint,
      other = 1 - this.#way;
    this.#costs[this.#way] = ms / trials;
    const wasTrial = length === LEAST_STINT_MS,
      leads = this.#costs[this.#way] < this.#costs[other];
    if (wasTrial) this.#lead = leads ? 2 : Math.min(2 * this.#lead, MOST_LEAD);
    if (!wasTrial || !leads) this.#way = other;
    const isTrialNext = !wasTrial || this.#costs[other] === 0;
    this.#stint = { ms: 0, trials: 0, length: isTrialNext ? LEAST_STINT_MS : this.#lead * ms };
  }

  /** Runs so many trials. `job` gets the whole-trial function, if that is the way to take now. */
  run(trials: number, job: (whole: WholeTrials | undefined) => void): void {
    if (this.#stint.trials + trials >= TRIALS_BEFORE_GENERATING || this.#stint.ms > MS_BEFORE_GENERATING)
      this.generate();
    const start = now();
    job(this.#way === WHOLE ? this.whole : undefined);
    this.#stint.ms += now() - start;
    this.#stint.trials += trials;
    if (this.whole && this.#stint.ms >= this.#stint.length) this.#endStint();
  }
}
