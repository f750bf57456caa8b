// What a run of an estimator keeps: its tally so far, and whether that meets the target.

import { figure, reachOf } from "../../core/checks/format.js";
import { type Accumulator, type RunState, partsOf } from "../jobs/job.js";
import type { Estimate } from "../jobs/types.js";
import { doubtedControls } from "./controls.js";
import { setUpWarnings } from "./designs.js";
import { type Evidence, evidenceOf } from "./evidence.js";
import { ONE_SIGMA, estimateOf, trustedError } from "./finish.js";
import { intervalOf } from "./interval.js";
import type { EstimatorJob } from "./job.js";
import { emptyTally, mergeTallies, packTally, packedLengths, unpackTally, withDiagnostics } from "./tally.js";

/** A standard error from fewer observations is too rough to stop on. */
export const LEAST_OBSERVATIONS = 32;
/** A bias above this share of the standard error costs an interval 3% of its coverage. */
const MOST_BIAS = 0.5;

export abstract class EstimateAccumulator implements Accumulator<Estimate> {
  constructor(
    readonly job: EstimatorJob,
    readonly run: RunState,
  ) {}

  abstract add(part: Float64Array): void;

  protected abstract evidence(): Evidence;

  /** Whether the error so far is one to stop on. */
  protected abstract mayStop(): boolean;

  meetsTarget(): boolean {
    const { absoluteError, relativeError } = this.run.plan;
    if (absoluteError + relativeError === 0 || !this.mayStop()) return false;
    const evidence = this.evidence();
    const size = Math.abs(evidence.value * evidence.layout.scale);
    return trustedError(evidence) <= Math.max(absoluteError, relativeError * size);
  }

  current(): Estimate {
    return estimateOf(this.job.estimator, this.evidence(), this.run.stoppedBy);
  }

  /** Throws if the value is known to be wrong. */
  #check(evidence: Evidence): void {
    const { layout, value, error, n } = evidence;
    const { job } = this;
    const refusal = (reason: string): RangeError => new RangeError(`${job.estimator}: ${reason}`);
    if (evidence.effectiveSampleSize === 0 && layout.selfNormalized)
      throw refusal("every importance weight was 0; use a proposal that covers the target");
    if (!Number.isFinite(value * layout.scale) || Number.isNaN(error))
      throw refusal("the result is too large for a double; scale the function down");
    if (evidence.underflows)
      throw refusal("the result is too small for a double; scale the function up, with expectation in place of a test");
    if (evidence.flat || (layout.isEvent && evidence.hits === n)) job.checkReadsRows();
    const isUnsettled = evidence.flat ? value === 0 : evidence.fewHolders !== undefined;
    if (isUnsettled && !evidence.unbounded) job.checkReached(n);
    const bias = evidence.unbounded ? 0 : job.proposalBias(value, n);
    const advice = job.hasLogTarget
      ? "return -Infinity where the target has no mass, or use a wider proposal"
      : "use a wider proposal";
    if (bias > 0 && bias > MOST_BIAS * Math.max(error, reachOf(intervalOf(evidence, ONE_SIGMA, false))))
      throw refusal(
        `the proposal rarely or never draws from a part of the distribution that is worth about ${figure(bias * layout.scale, 2)}, so the value would be biased; ${advice}`,
      );
    const wrong = doubtedControls(evidence).find(({ isCertain }) => isCertain);
    if (wrong) throw refusal(`the draws put ${wrong.finding}; correct that mean, or leave the control out`);
  }

  finish(): Estimate {
    const { job, run } = this;
    const drawn = this.evidence();
    const unbounded = job.infiniteMean(drawn.fewHolders !== undefined);
    const evidence = unbounded ? { ...drawn, unbounded } : drawn;
    this.#check(evidence);
    const setUp = setUpWarnings(job.source, job.design, evidence.n, run.group);
    return estimateOf(job.estimator, evidence, run.stoppedBy, setUp);
  }
}

export class TallyAccumulator extends EstimateAccumulator {
  #tally = emptyTally(this.job.layout);

  add(part: Float64Array): void {
    const { layout } = this.job;
    this.#tally = mergeTallies(layout, this.#tally, unpackTally(layout, part));
  }

  protected mayStop(): boolean {
    return this.#tally.sums[0] >= LEAST_OBSERVATIONS;
  }

  save(): Float64Array {
    return packTally(this.#tally);
  }

  restore(saved: Float64Array, rows: number): boolean {
    const { job, run } = this;
    const [short, full] = packedLengths(job.layout);
    if (saved.length !== short && saved.length !== full) return false;
    if (rows === 0) return true;
    this.add(saved);
    if (saved.length === full) return true;
    const [first] = partsOf(job, run, 0, Math.min(job.shards.end(0), run.totalRows));
    this.#tally = withDiagnostics(job.layout, this.#tally, unpackTally(job.layout, first));
    return true;
  }

  protected evidence(): Evidence {
    return evidenceOf(this.job.layout, this.job.design, this.#tally, this.run.group);
  }
}
