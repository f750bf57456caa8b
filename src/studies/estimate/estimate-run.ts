// A run of an estimator: its tally so far, and whether that meets the target.

import { figure, reachOf } from "../../core/checks/format.js";
import type { Source } from "../../core/distributions/base/source.js";
import type { StreamId } from "../../core/kernel/index.js";
import type { Unbounded } from "../statistics/infinite-mean.js";
import { damageError } from "../../core/streams/state.js";
import { doubtedControls } from "./controls.js";
import { type Design, drawsOf, groupOf, setUpWarnings } from "./designs.js";
import { type Evidence, evidenceOf } from "./evidence.js";
import { ONE_SIGMA, finish, trustedError } from "./finish.js";
import { intervalOf } from "./interval.js";
import { type Plan, Run, type ShardedModel } from "../jobs/run.js";
import { partsOf } from "../jobs/sharded.js";
import {
  type Layout,
  type Tally,
  emptyTally,
  mergeTallies,
  packTally,
  packedLengths,
  withDiagnostics,
} from "./tally.js";
import type { Estimate } from "../jobs/types.js";

/** A standard error from fewer observations is too rough to stop on. */
export const LEAST_OBSERVATIONS = 32;
/** A bias above this share of the standard error costs an interval 3% of its coverage. */
const MOST_BIAS = 0.5;

/** What a run needs of an estimator's model. */
export interface RunnableModel<Part> extends ShardedModel<Part, Estimate> {
  readonly source: Source;
  readonly design: Design;
  readonly layout: Layout;
  readonly hasLogTarget: boolean;
  proposalBias(value: number, n: number): number;
  infiniteMean(isHeavy: boolean): Unbounded | undefined;
  checkReadsRows(): void;
  checkReached(n: number): void;
  unpack(values: Float64Array): Part | undefined;
}

export abstract class EstimateRun<Part> extends Run<Part, Estimate> {
  constructor(
    override readonly model: RunnableModel<Part>,
    id: StreamId,
    plan: Plan,
  ) {
    const { design, blockRows } = model,
      group = groupOf(design, plan.n, blockRows);
    super(model, id, plan, group, drawsOf(design, plan.n, group), design === "antithetic" ? 2 : 1);
  }

  protected abstract evidence(): Evidence;

  get #stoppedBy(): Estimate["stoppedBy"] {
    return this.converged ? "error" : "n";
  }

  protected meetsTarget(): boolean {
    const { absoluteError, relativeError } = this.plan;
    if (absoluteError + relativeError === 0) return false;
    const evidence = this.evidence();
    const size = Math.abs(evidence.value * evidence.layout.scale);
    return trustedError(evidence) <= Math.max(absoluteError, relativeError * size);
  }

  protected current(): Estimate {
    return finish(this.evidence(), this.#stoppedBy);
  }

  /** Throws if the value is known to be wrong. */
  #check(evidence: Evidence): void {
    const { layout, value, error, n } = evidence;
    const { model } = this;
    const refusal = (reason: string): RangeError => new RangeError(`${model.estimator}: ${reason}`);
    if (evidence.effectiveSampleSize === 0 && layout.selfNormalized)
      throw refusal("every importance weight was 0; use a proposal that covers the target");
    if (!Number.isFinite(value * layout.scale) || Number.isNaN(error))
      throw refusal("the result is too large for a double; scale the function down");
    if (evidence.underflows)
      throw refusal("the result is too small for a double; scale the function up, with expectation in place of a test");
    if (evidence.flat || (layout.isEvent && evidence.hits === n)) model.checkReadsRows();
    const isUnsettled = evidence.flat ? value === 0 : evidence.fewHolders !== undefined;
    if (isUnsettled && !evidence.unbounded) model.checkReached(n);
    const bias = evidence.unbounded ? 0 : model.proposalBias(value, n);
    const advice = model.hasLogTarget
      ? "return -Infinity where the target has no mass, or use a wider proposal"
      : "use a wider proposal";
    if (bias > 0 && bias > MOST_BIAS * Math.max(error, reachOf(intervalOf(evidence, ONE_SIGMA, false))))
      throw refusal(
        `the proposal rarely or never draws from a part of the distribution that is worth about ${figure(bias * layout.scale, 2)}, so the value would be biased; ${advice}`,
      );
    const wrong = doubtedControls(evidence).find(({ isCertain }) => isCertain);
    if (wrong) throw refusal(`the draws put ${wrong.finding}; correct that mean, or leave the control out`);
  }

  override result(): Estimate {
    const { model } = this;
    const drawn = this.evidence();
    const evidence = { ...drawn, unbounded: model.infiniteMean(drawn.fewHolders !== undefined) };
    this.#check(evidence);
    return finish(evidence, this.#stoppedBy, setUpWarnings(model.source, model.design, evidence.n, this.group));
  }
}

export class TallyRun extends EstimateRun<Tally> {
  #tally = emptyTally(this.model.layout);

  protected add(tally: Tally): void {
    this.#tally = mergeTallies(this.model.layout, this.#tally, tally);
    this.converged = this.#tally.sums[0] >= LEAST_OBSERVATIONS && this.meetsTarget();
  }

  protected override save(): Float64Array {
    return packTally(this.#tally);
  }

  protected override restore(call: string, rows: number, saved: Float64Array): void {
    const { model } = this;
    const tally = model.unpack(saved);
    if (!tally) throw damageError(call);
    if (rows === 0) return;
    const [short] = packedLengths(model.layout);
    const [first] = saved.length === short ? partsOf(model, this, 0, this.nextEnd) : [];
    this.add(first ? withDiagnostics(model.layout, tally, first) : tally);
    this.rows = rows;
  }

  protected evidence(): Evidence {
    return evidenceOf(this.model.layout, this.model.design, this.#tally, this.group);
  }
}
