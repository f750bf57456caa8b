// Markov chain Monte Carlo, on this thread or as a model whose shards are its ensembles.

import { checkFunction, checkNames } from "../../core/checks/arguments.js";
import { copyArguments } from "../../core/distributions/base/call.js";
import { compiledOf } from "../../core/distributions/base/compiled.js";
import { type Trace, tracesOfFunction } from "../../core/distributions/base/identity.js";
import { checkSource, digest } from "../../core/distributions/base/source.js";
import type { ModelJSON } from "../../core/distributions/base/types.js";
import { normal } from "../../core/distributions/families/normal.js";
import { independent } from "../../core/distributions/vectors/independent.js";
import { type Plan, Run, type ShardedModel } from "../jobs/run.js";
import { type Draws, Shards, modelAsJson } from "../jobs/sharded.js";
import { SLICE_MS, Slicer } from "../jobs/slices.js";
import type { Model, RunOptions } from "../jobs/types.js";
import type { StreamId } from "../../core/kernel/index.js";
import { MOST_KEPT } from "../simulate/outputs.js";
import { shortHex } from "../../core/streams/state.js";
import { CALL, Layout, type Parameter, type Start, type Values } from "./parameters.js";
import { type McmcResult, resultOf } from "./result.js";
import { type EnsembleDraws, drawsEach, sampleEnsemble, walkersFor } from "./sample.js";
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

function toEnd<T>(steps: Generator<unknown, T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

class McmcRun extends Run<EnsembleDraws, McmcResult<unknown>> {
  readonly parts: EnsembleDraws[] = [];
  #result: McmcResult<unknown> | undefined;

  constructor(
    override readonly model: McmcModel,
    id: StreamId,
    plan: Plan,
  ) {
    super(model, id, plan, plan.n, plan.n, plan.n / TUNING.ensembles);
    if (!model.allowsGroup(plan.n))
      throw new RangeError(`${CALL}: n times the number of parameters must be at most ${MOST_KEPT}, got n = ${plan.n}`);
  }

  protected add(part: EnsembleDraws): void {
    this.parts.push(part);
    this.#result = undefined;
  }

  protected current(): McmcResult<unknown> {
    return (this.#result ??= this.signed(toEnd(resultOf(this.model.layout, this.parts, this.plan.n))));
  }
}

/** A row is a whole ensemble, and the group is `n`. */
class McmcModel implements ShardedModel<EnsembleDraws, McmcResult<unknown>> {
  readonly estimator = CALL;
  readonly shards = new Shards(1, 1, 1);
  readonly blockRows = 1;
  readonly runOptions = [];
  readonly leastDraws = 2;
  readonly layout: Layout;
  readonly #logDensity: LogDensity;
  readonly args: readonly unknown[];

  constructor({ parameters, logDensity, start }: Posterior<object>) {
    this.layout = new Layout(parameters, start);
    this.#logDensity = checkFunction(CALL, "logDensity", logDensity as LogDensity);
    // As entries, so that no name of the user's is taken for a word of the JSON.
    const [entries, starts] = [parameters, start ?? {}].map((named) =>
      Object.entries(named).filter(([, value]) => value !== undefined),
    );
    this.args = copyArguments([entries, logDensity, starts]);
  }

  toJSON(): ModelJSON<never> {
    return modelAsJson(this);
  }

  fingerprint(): string {
    return shortHex(digest({ estimator: CALL, args: this.args }));
  }

  traces(): Trace[] {
    if (compiledOf(this.#logDensity)) return [];
    const target = new Target(this.layout, this.#logDensity);
    const positions = checkSource(CALL, "positions", independent(new Array(this.layout.width).fill(normal())));
    return tracesOfFunction((out, rows) => void target.logPosteriorsAt(out, rows), positions);
  }

  allowsGroup(n: number): boolean {
    return n * this.layout.width <= MOST_KEPT;
  }

  emptyPart(): EnsembleDraws {
    return { draws: new Float64Array(0), failures: 0 };
  }

  inSteps({ id, group }: Draws, ensemble: number): Generator<number, EnsembleDraws> {
    return sampleEnsemble(new Target(this.layout, this.#logDensity), id, ensemble, group);
  }

  addRange(_: EnsembleDraws, draws: Draws, ensemble: number): EnsembleDraws {
    return toEnd(this.inSteps(draws, ensemble));
  }

  /** The draws, and then the count of failures if there were any. */
  pack({ draws, failures }: EnsembleDraws): Float64Array {
    if (failures === 0) return draws;
    const packed = new Float64Array(draws.length + 1).fill(failures);
    packed.set(draws);
    return packed;
  }

  unpack(values: Float64Array, _rows: number, n: number): EnsembleDraws | undefined {
    const { width } = this.layout,
      length = drawsEach(n, width) * walkersFor(width) * width;
    if (values.length !== length && values.length !== length + 1) return undefined;
    return { draws: values.subarray(0, length), failures: values[length] ?? 0 };
  }

  start(id: StreamId, plan: Plan): McmcRun {
    return new McmcRun(this, id, plan);
  }
}

async function sample(options: Posterior<object> & McmcOptions): Promise<McmcResult<unknown>> {
  const { parameters, logDensity, start, ...rest } = checkNames(
    CALL,
    [...OWN_NAMES, "n", "rng", "signal", "onProgress"],
    options,
  );
  const model = new McmcModel({ parameters, logDensity, start }),
    { signal, onProgress, n: total } = rest;
  const run = (await Run.later(CALL, rest, () => model)) as McmcRun;
  const slicer = new Slicer(SLICE_MS, () => {
    onProgress?.({ done: Math.min(Math.floor((run.rows + slicer.share) * run.drawsPerRow), total - 1), total });
    signal?.throwIfAborted();
  });
  while (!run.finished) run.merge([await slicer.partOf(model, run, run.rows, run.nextEnd)]);
  const result = await slicer.finish(resultOf(model.layout, run.parts, total));
  onProgress?.({ done: total, total });
  return run.signed(result);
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
  model: (posterior: Posterior<object>) => new McmcModel(checkNames(CALL, OWN_NAMES, posterior)),
}) as unknown as Mcmc;
