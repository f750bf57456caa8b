// One run of a model: the shards merged so far, and when to stop. Threads and machines differ only in
// who tallies the shards.

import { checkFunction, checkNames, checkNumber, wrongType } from "../checks/arguments.js";
import { POSITIVE, wholeFrom } from "../checks/rules.js";
import { type StreamId, fromHex, toHex } from "../kernel/index.js";
import { Generator, createRng } from "../streams/rng.js";
import { type SavedState, damageError, keyFromHex, seal, unseal } from "../streams/state.js";
import { type Evidence, evidenceOf } from "./evidence.js";
import { finish, trustedError } from "./finish.js";
import { type TallyModel, shardEnd } from "./model.js";
import { type Tally, emptyTally, mergeTallies, packTally, packedLengths, unpackTally, withDiagnostics } from "./tally.js";
import type { AsyncOptions, Estimate, Progress, RunOptions } from "./types.js";
import { MISSES_MASS } from "./warnings.js";

export const RUN_NAMES = ["n", "rng", "absoluteError", "relativeError"];

const DRAWS = wholeFrom(2);
/** A standard error from fewer observations is too rough to stop on. */
const LEAST_OBSERVATIONS = 32;
/** A bias above this share of the standard error costs an interval 3% of its coverage. */
const MOST_BIAS = 0.5;
const CHECKPOINT = {
  model: "hex",
  key: "hex",
  stream: "count",
  n: "count",
  absoluteError: "text",
  relativeError: "text",
  rows: "count",
  tally: "hex",
} as const;

interface Plan {
  readonly n: number;
  /** 0 where there is no target. */
  readonly absoluteError: number;
  readonly relativeError: number;
}

/** Checks the options, and only then takes a stream. */
function planOf(call: string, options: RunOptions): [StreamId, Plan] {
  const n = checkNumber(call, "n", DRAWS, options.n);
  const [absoluteError, relativeError] = (["absoluteError", "relativeError"] as const).map((name) => {
    return options[name] === undefined ? 0 : checkNumber(call, name, POSITIVE, options[name]);
  });
  const { rng = createRng() } = options;
  if (!(rng instanceof Generator)) throw wrongType(call, "rng", "a generator from createRng", rng);
  return [rng.open(), { n, absoluteError, relativeError }];
}

export class Run {
  readonly group: number;
  /** The rows that the budget allows, and those merged so far. */
  readonly totalRows: number;
  rows = 0;
  #tally: Tally;
  #converged = false;

  constructor(
    readonly model: TallyModel,
    readonly id: StreamId,
    readonly plan: Plan,
  ) {
    this.group = model.groupFor(plan.n);
    const groups = Math.floor(plan.n / this.group);
    this.totalRows = model.design === "antithetic" ? groups : groups * this.group;
    this.#tally = emptyTally(model.layout);
  }

  static start(call: string, model: TallyModel, options: RunOptions): Run {
    return new Run(model, ...planOf(call, options));
  }

  static resume(call: string, model: TallyModel, checkpoint: unknown): Run {
    const saved = unseal(call, "estimate", CHECKPOINT, checkpoint);
    if (saved.model !== model.fingerprint())
      throw new RangeError(`${call}: the checkpoint was saved from a different model`);
    const plan = { n: saved.n, absoluteError: Number(saved.absoluteError), relativeError: Number(saved.relativeError) };
    const run = new Run(model, { key: keyFromHex(call, saved.key), index: saved.stream }, plan);
    const { layout } = model;
    const [short, full] = packedLengths(layout),
      length = saved.tally.length / 16;
    if (length !== short && length !== full) throw damageError(call);
    if (saved.rows > 0) run.#tally = unpackTally(layout, new Float64Array(fromHex(saved.tally).buffer));
    if (saved.rows > 0 && length === short) {
      const [first] = model.tallyShards(run.id, run.group, 0, run.nextEnd);
      run.#tally = withDiagnostics(layout, run.#tally, first);
    }
    run.rows = saved.rows;
    run.#converged = run.#meetsTarget();
    return run;
  }

  /**
   * A run for options that may hold a checkpoint, a signal, a listener, and the names in `more`.
   * The stream is taken before the model is awaited, so the order of calls alone decides which it is.
   */
  static async later(
    call: string,
    options: AsyncOptions,
    model: () => TallyModel | Promise<TallyModel>,
    more: string[] = [],
  ): Promise<Run> {
    const checkpoint = (options as { resume?: unknown } | undefined)?.resume;
    const named = checkNames(
      call,
      [...(checkpoint === undefined ? RUN_NAMES : []), "resume", "signal", "onProgress", ...more],
      options,
    );
    checkWatchers(call, named);
    if (checkpoint !== undefined) return Run.resume(call, await model(), checkpoint);
    const [id, plan] = planOf(call, named as RunOptions);
    return new Run(await model(), id, plan);
  }

  get finished(): boolean {
    return this.#converged || this.rows >= this.totalRows;
  }

  /** The end of the shard that is to be merged next. */
  get nextEnd(): number {
    return Math.min(shardEnd(this.rows), this.totalRows);
  }

  get #stoppedBy(): Estimate["stoppedBy"] {
    return this.#converged ? "error" : "n";
  }

  #evidence(): Evidence {
    return evidenceOf(this.model.layout, this.model.design, this.#tally, this.group);
  }

  #meetsTarget(): boolean {
    const { absoluteError, relativeError } = this.plan;
    if (absoluteError + relativeError === 0 || this.#tally.sums[0] < LEAST_OBSERVATIONS) return false;
    const evidence = this.#evidence();
    const size = Math.abs(evidence.value * evidence.layout.scale);
    return trustedError(evidence) <= Math.max(absoluteError, relativeError * size);
  }

  /** Merges the next shards, and ignores any past the one that ends the run. */
  merge(tallies: readonly Tally[]): void {
    const { layout } = this.model;
    for (const tally of tallies) {
      if (this.finished) return;
      this.#tally = mergeTallies(layout, this.#tally, tally);
      this.rows = this.nextEnd;
      this.#converged = this.#meetsTarget();
    }
  }

  /** The estimate of a finished run. */
  result(): Estimate {
    const evidence = this.#evidence();
    const { layout, value, error, n } = evidence,
      { estimator } = this.model;
    if (evidence.effectiveSampleSize === 0 && layout.selfNormalized) {
      throw new RangeError(`${estimator}: every importance weight was 0; use a proposal that covers the target`);
    }
    if (!Number.isFinite(value * layout.scale) || Number.isNaN(error))
      throw new RangeError(`${estimator}: the result is too large for a double; scale the function down`);
    const biased = this.model.proposalBias(value, n) > MOST_BIAS * error;
    return finish(evidence, this.#stoppedBy, biased ? [MISSES_MASS] : []);
  }

  checkpoint(): SavedState {
    const { n, absoluteError, relativeError } = this.plan;
    const stream = { key: toHex(this.id.key), stream: this.id.index };
    const targets = { absoluteError: String(absoluteError), relativeError: String(relativeError) };
    return seal("estimate", {
      model: this.model.fingerprint(),
      ...stream,
      n,
      ...targets,
      rows: this.rows,
      tally: toHex(packTally(this.#tally)),
    });
  }

  progress(): Progress {
    const estimate = finish(this.#evidence(), this.#stoppedBy);
    return {
      done: estimate.n,
      total: this.plan.n - (this.plan.n % this.group),
      estimate,
      checkpoint: this.checkpoint(),
    };
  }
}

export function checkWatchers(
  call: string,
  { signal, onProgress }: { signal?: AbortSignal; onProgress?: unknown },
): void {
  if (signal !== undefined && !(signal instanceof AbortSignal))
    throw wrongType(call, "signal", "an AbortSignal", signal);
  if (onProgress !== undefined) checkFunction(call, "onProgress", onProgress);
  signal?.throwIfAborted();
}
