// What a user gets from a run of trials.

import { checkFunction } from "../../core/checks/arguments.js";
import { counted } from "../../core/checks/format.js";
import { originOf, withOrigin } from "../results/origin.js";
import { asResult } from "../results/result.js";
import { NO_MOMENTS } from "../statistics/moments.js";
import { orderOfCounts } from "../statistics/counted.js";
import { type Summary, summaryOf, withHidden } from "../statistics/summary.js";
import { MOST_KEPT, type Outputs } from "./outputs.js";
import { mapSummaries } from "./parts.js";
import { checkKept, derivedOutputs, passingOutputs } from "./questions.js";
import { simulationContent } from "./report.js";
import { type Sensitivity, type SensitivityOptions, sensitivityOf } from "./sensitivity.js";
import type { Outcome } from "./simulation.js";
import { type Place, withGaps } from "./table/index.js";
import { SHOWN, linesOfSummary } from "./tables.js";
import type { Field, Recalled, Shaped } from "./types.js";
import { warningsOfAll, warningsOfSome } from "./warnings.js";

export interface SimulationResult<Result> {
  readonly n: number;
  /**
   * The shape of the trial's result, with a `Summary` in place of each number, whose `n` counts the trials that had one. Text is a `Map`
   * from each name to the `Summary` of "it was this name", commonest first.
   */
  readonly summary: Shaped<Result, Summary>;
  /** The same with every value, in the order of the trials: NaN for a missing number, and null for a missing name. Reading it is an error past 5e7 values in all. */
  readonly draws: Shaped<Result, Float64Array>;
  /**
   * The result of the trials that pass a test.
   * @example result.given(({ ruinedAt }) => ruinedAt !== null).summary.wealth[5].quantile(0.5);
   */
  given(test: (result: Recalled<Result>) => unknown): SimulationResult<Result>;
  /**
   * The summary of a function of each trial's result. It may return whatever a trial may.
   * @example result.derive(({ revenue, cost }) => revenue / cost).quantile(0.05);
   */
  derive<Derived extends Outcome>(
    fn: (result: Recalled<Result>) => Derived,
  ): Shaped<Derived, Summary> & { readonly warnings: string[] };
  /** How each other field goes with this one, strongest first: by its correlation, or by the share that it explains. */
  sensitivity(field: Field<Result>, options?: SensitivityOptions<Field<Result>>): Sensitivity<Field<Result>>[];
  /** Whether the run used up `n`, or met `until` first. */
  readonly stoppedBy: "n" | "error";
  /** Reasons not to trust a mean or its error. It is empty when all is well. */
  readonly warnings: string[];
}

/** JSON has no infinities, so they are written as text, as in a distribution's JSON. */
export function summaryAsJson({ n, mean, standardError, sd, min, max, quantile }: Summary, more = {}): unknown {
  const plain = (values: Record<string, number>): object =>
    Object.fromEntries(Object.entries(values).map(([name, x]) => [name, Number.isFinite(x) ? x : String(x)]));
  return {
    ...plain({ n, mean, standardError, sd, min, max, ...more }),
    quantiles: plain(Object.fromEntries(SHOWN.map((p) => [p, quantile(p)]))),
  };
}

/** A value of the results' shape, with what `leaf` gives for each place that holds no others. */
function shapedBy(place: Place, leaf: (place: Place) => unknown): unknown {
  const { content, children } = place;
  if (content === "array") return children.map((child) => shapedBy(child, leaf));
  const entries = children.map((child) => [child.key, shapedBy(child, leaf)] as const);
  if (content === "map") return new Map(entries);
  return content === "object" ? Object.fromEntries(entries) : leaf(place);
}

function summaryOfOutputs(outputs: Outputs): unknown {
  const noValues = (): Summary => summaryOf(NO_MOMENTS, () => orderOfCounts([]));
  return shapedBy(outputs.places.root, (place) => outputs.at(place)?.summary() ?? noValues());
}

/** These are copies, so that sorting one in place changes no summary. */
function drawsOf(outputs: Outputs, n: number): unknown {
  const { root } = outputs.places;
  const leaves = root.all().filter(({ children }) => children.length === 0);
  if (n > outputs.keptRows || (!outputs.isFixed && n * leaves.length > MOST_KEPT)) {
    const advice = outputs.isFixed
      ? "use a sampler to stream more"
      : "missing ones count too, so lower n, or return less";
    throw new RangeError(`simulate: draws are kept up to ${MOST_KEPT} values in all; ${advice}`);
  }
  return shapedBy(root, ({ values }) => {
    if (!values) return new Float64Array(n).fill(NaN);
    const numbers = withGaps(values.view(), n);
    return values.kind === "text" ? Array.from(numbers, (code) => values.names[code] ?? null) : numbers;
  });
}

function derived(outputs: Outputs, n: number, fn: (result: unknown) => unknown): unknown {
  const own = derivedOutputs(outputs, n, fn);
  const summary = summaryOfOutputs(own) as object;
  const warnings = n > 0 ? warningsOfAll(own) : [NO_TRIALS];
  if (Object.hasOwn(summary, "warnings")) return summary;
  return own.places.root.content === "number"
    ? Object.assign(summary, { warnings })
    : withHidden(summary, { warnings });
}

const NO_TRIALS = "No trial passed the test, so nothing is known of those that would. If they are rare, raise n.";

/** What a result knows besides its outputs. */
interface Ending {
  /** What is doubtful in how the run was set up, and in its outputs. */
  readonly setUp?: readonly string[];
  readonly doubts?: readonly string[];
  /** Given for a run that had a target. */
  readonly stoppedBy?: "n" | "error";
  /** For the trials that passed a test: how many the whole run had. */
  readonly outOf?: number;
}

const outputsByResult = /* @__PURE__ */ new WeakMap<object, Outputs>();

export function outputsOf(result: object): Outputs {
  return outputsByResult.get(result) as Outputs;
}

export function resultOf<Result>(outputs: Outputs, ending: Ending = {}): SimulationResult<Result> {
  const { setUp = [], doubts, stoppedBy, outOf } = ending;
  const { n } = outputs;
  const warnings = [...setUp, ...(doubts ?? warningsOfAll(outputs))];
  const data = { n, summary: summaryOfOutputs(outputs), warnings, ...(stoppedBy && { stoppedBy }) };
  let draws: unknown;
  function given(test: (result: unknown) => unknown): SimulationResult<Result> {
    const passing = passingOutputs(outputs, checkKept("given", outputs, n), checkFunction("given", "test", test));
    const own = passing.n > 0 ? warningsOfSome(passing) : [NO_TRIALS];
    const part = resultOf<Result>(passing, { ...ending, doubts: own, outOf: outOf ?? n });
    const origin = originOf(data);
    return origin ? withOrigin(part, origin) : part;
  }
  const result = withHidden(data, {
    ...(!stoppedBy && { stoppedBy: "n" }),
    get draws() {
      draws ??= drawsOf(outputs, n);
      return draws;
    },
    given,
    derive: (fn: (result: unknown) => unknown) =>
      derived(outputs, checkKept("derive", outputs, n), checkFunction("derive", "fn", fn)),
    sensitivity: (field: unknown, options?: SensitivityOptions) => sensitivityOf(outputs, n, field, options),
  });
  outputsByResult.set(result, outputs);
  const title = outOf === undefined ? counted(n, "trial") : `${counted(n)} of ${counted(outOf, "trial")}`;
  return asResult(result, {
    lines: () => [title, ...linesOfSummary(data.summary, n)],
    json: () => ({ ...data, summary: mapSummaries(data.summary, summaryAsJson) }),
    content: (origin) => simulationContent(result as never, origin, outOf),
  }) as unknown as SimulationResult<Result>;
}
