// Markov chain Monte Carlo, on this thread or as a job whose shards are its ensembles.

import { checkFunction, checkNames } from "../../core/checks/arguments.js";
import { copyArguments } from "../../core/distributions/base/call.js";
import { compiledOf } from "../../core/distributions/base/compiled.js";
import { type Trace, tracesOfFunction } from "../../core/distributions/base/identity.js";
import { checkSource } from "../../core/distributions/base/source.js";
import { normal } from "../../core/distributions/families/normal.js";
import { independent } from "../../core/distributions/vectors/independent.js";
import { runInSlices } from "../jobs/async.js";
import { type Accumulator, type Division, type Draws, Job, type RunState, type Steps, toEnd } from "../jobs/job.js";
import { objectOf } from "../jobs/named.js";
import { Run } from "../jobs/run.js";
import { Shards } from "../jobs/shards.js";
import { withArgumentsOf } from "../jobs/study.js";
import type { Model, RunOptions } from "../jobs/types.js";
import { MOST_KEPT } from "../simulate/outputs.js";
import { CALL, Layout, type Parameter, type Start, type Values } from "./parameters.js";
import { resultOf } from "./result.js";
import type { McmcResult } from "./types.js";
import { type EnsembleDraws, readPart, sampleEnsemble } from "./sample.js";
import { type LogDensity, Target } from "./target.js";
import { TUNING } from "./tuning.js";

export interface Posterior<Parameters> {
  /** Each is `{ min, max, length, prior, ordered, simplex }`, all optional; or a distribution, which is its prior. */
  parameters: Parameters;
  /** Up to a constant, and without the priors that `parameters` gives. It returns `-Infinity` to reject a point. */
  logDensity: (values: NoInfer<Values<Parameters>>) => number;
  /** Where some of the parameters start, in place of dispersed points. */
  start?: NoInfer<Start<Parameters>>;
}

export interface McmcOptions extends Pick<RunOptions, "n" | "rng"> {
  signal?: AbortSignal;
  /** `done` rises to `total`, which is `n`, and counts the warm-up too. */
  onProgress?: (progress: { done: number; total: number }) => void;
}

const OWN_NAMES = ["parameters", "logDensity", "start"];

class Ensembles implements Accumulator<McmcResult<unknown>> {
  readonly #parts: EnsembleDraws[] = [];
  #result: McmcResult<unknown> | undefined;

  constructor(
    readonly layout: Layout,
    readonly n: number,
  ) {}

  add(part: Float64Array): void {
    this.#parts.push(readPart(part, this.n, this.layout.width) as EnsembleDraws);
    this.#result = undefined;
  }

  *prepare(): Steps<void> {
    this.#result ??= yield* resultOf(this.layout, this.#parts.slice(), this.n);
  }

  current(): McmcResult<unknown> {
    toEnd(this.prepare());
    return this.#result as McmcResult<unknown>;
  }
}

/** A row is a whole ensemble, and the group is `n`. */
class McmcJob extends Job<McmcResult<unknown>> {
  readonly estimator = CALL;
  readonly shards = new Shards(1, 1, 1);
  override readonly leastDraws = 2;
  readonly layout: Layout;
  readonly #logDensity: LogDensity;
  readonly args: readonly unknown[];

  constructor({ parameters, logDensity, start }: Posterior<object>) {
    super();
    this.layout = new Layout(parameters, start);
    this.#logDensity = checkFunction(CALL, "logDensity", logDensity as LogDensity);
    // As entries, so that no name of the user's is taken for a word of the JSON.
    const [entries, starts] = [parameters, start ?? {}].map((named) =>
      Object.entries(named).filter(([, value]) => value !== undefined),
    );
    this.args = copyArguments([entries, logDensity, starts]);
  }

  override traces(): Trace[] {
    if (compiledOf(this.#logDensity)) return [];
    const target = new Target(this.layout, this.#logDensity);
    const positions = checkSource(CALL, "positions", independent(new Array(this.layout.width).fill(normal())));
    return tracesOfFunction((out, rows) => void target.logPosteriorsAt(out, rows), positions);
  }

  override divide(n: number): Division {
    if (n * this.layout.width > MOST_KEPT)
      throw new RangeError(`${CALL}: n times the number of parameters must be at most ${MOST_KEPT}, got n = ${n}`);
    return { totalRows: TUNING.ensembles, drawsPerRow: n / TUNING.ensembles, group: n };
  }

  reduce({ id, group }: Draws, ensemble: number): Steps<Float64Array> {
    return sampleEnsemble(new Target(this.layout, this.#logDensity), id, ensemble, group);
  }

  isPart(values: Float64Array, _rows: number, n: number): boolean {
    return readPart(values, n, this.layout.width) !== undefined;
  }

  accumulator({ plan }: RunState): Ensembles {
    return new Ensembles(this.layout, plan.n);
  }
}

async function sample(options: Posterior<object> & McmcOptions): Promise<McmcResult<unknown>> {
  const { parameters, logDensity, start, ...rest } = checkNames(
    CALL,
    [...OWN_NAMES, "n", "rng", "signal", "onProgress"],
    options,
  );
  const job = new McmcJob({ parameters, logDensity, start });
  const { signal, onProgress, n: total } = rest;
  const run = await Run.later<McmcResult<unknown>>(CALL, rest, () => job);
  await runInSlices(run, {
    signal,
    onStep: (done) => onProgress?.({ done: Math.min(Math.floor(done), total - 1), total }),
  });
  onProgress?.({ done: total, total });
  return run.result();
}

interface Mcmc {
  <const Parameters extends Record<string, Parameter>>(
    options: Posterior<Parameters> & McmcOptions,
  ): Promise<McmcResult<Values<Parameters>>>;
  /** The same job as a value, for a pool or a cluster, which run its ensembles side by side. */
  model<const Parameters extends Record<string, Parameter>>(
    posterior: Posterior<Parameters>,
  ): Model<McmcResult<Values<Parameters>>>;
}

/**
 * Draws `n` times from a density of up to 100 parameters, with no gradients and nothing to tune, and says whether to trust the draws.
 * @example await mcmc({ parameters: { mean: {}, sd: { min: 0 } }, logDensity: ({ mean, sd }) => …, n: 1e5, rng });
 */
export const mcmc = /* @__PURE__ */ Object.assign(sample, {
  model: /* @__PURE__ */ withArgumentsOf(
    (posterior: Posterior<object>) => new McmcJob(checkNames(CALL, OWN_NAMES, posterior)),
    (parameters, logDensity, start) => [
      { parameters: objectOf("parameters", parameters), logDensity, start: objectOf("start", start) },
    ],
  ),
}) as unknown as Mcmc;
