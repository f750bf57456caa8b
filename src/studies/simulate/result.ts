// What a user gets from a run of trials.

import { checkFunction } from "../../core/checks/arguments.js";
import { counted } from "../../core/checks/format.js";
import { originOf, withOrigin } from "../results/origin.js";
import { asResult } from "../results/result.js";
import { NO_MOMENTS } from "../statistics/moments.js";
import { orderOfCounts } from "../statistics/counted.js";
import { type Summary, summaryOf, withHidden } from "../statistics/summary.js";
import { MOST_KEPT, type Outputs } from "./outputs.js";
import { isSummary, mapSummaries } from "./parts.js";
import { type OfResult, checkKept, derivedOutputs, passingOutputs } from "./questions.js";
import { simulationContent } from "./report.js";
import { sensitivityOf } from "./sensitivity.js";
import { type Place, withGaps } from "./table/index.js";
import { SHOWN, linesOfSummary } from "./tables.js";
import type { SensitivityOptions, SimulationResult } from "./types.js";
import { warningsOfAll, warningsOfSome } from "./warnings.js";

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

/** These would hide what a result has of its own. */
const RESERVED_KEYS = ["warnings", "toString", "toJSON"];
const NO_TRIALS = "No trial passed the test, so nothing is known of those that would. If they are rare, raise n.";

/** The summary of a function's outputs, which prints and makes a report as a result does. `outOf` is as for an `Ending`. */
function derived(outputs: Outputs, outOf: number | undefined): object {
  const whole = resultOf<Record<string, number>>(outputs, { doubts: outputs.n > 0 ? undefined : [NO_TRIALS] });
  const { n, summary, warnings } = whole;
  const reserved = RESERVED_KEYS.find((key) => Object.hasOwn(summary, key));
  if (reserved)
    throw new TypeError(`derive: fn returned a field named ${reserved}, which its summary needs; give it another name`);
  const isNumber = isSummary(summary);
  const json = (): unknown => mapSummaries(summary, summaryAsJson);
  return asResult(isNumber ? Object.assign(summary, { warnings }) : withHidden(summary, { warnings }), {
    lines: () => [counted(n, "trial"), ...linesOfSummary(summary, n)],
    json: () => (isNumber ? { ...(json() as object), warnings } : { summary: json(), warnings }),
    content: (origin) => ({ ...simulationContent(whole, origin, outOf), title: "Derived from a simulation" }),
  });
}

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
  function signed<Part extends object>(part: Part): Part {
    const origin = originOf(data);
    return origin ? withOrigin(part, origin) : part;
  }
  function given(test: OfResult): SimulationResult<Result> {
    const passing = passingOutputs(outputs, checkKept("given", outputs, n), checkFunction("given", "test", test));
    const own = passing.n > 0 ? warningsOfSome(passing) : [NO_TRIALS];
    return signed(resultOf<Result>(passing, { ...ending, doubts: own, outOf: outOf ?? n }));
  }
  function derive(fn: OfResult): object {
    const own = derivedOutputs(outputs, checkKept("derive", outputs, n), checkFunction("derive", "fn", fn));
    return signed(derived(own, outOf));
  }
  const result = withHidden(data, {
    ...(!stoppedBy && { stoppedBy: "n" }),
    get draws() {
      draws ??= drawsOf(outputs, n);
      return draws;
    },
    given,
    derive,
    sensitivity: (field: unknown, options?: SensitivityOptions) => sensitivityOf(outputs, n, field, options),
  });
  outputsByResult.set(result, outputs);
  const title = (): string =>
    outOf === undefined ? counted(n, "trial") : `${counted(n)} of ${counted(outOf, "trial")}`;
  return asResult(result, {
    lines: () => [title(), ...linesOfSummary(data.summary, n)],
    json: () => ({ ...data, summary: mapSummaries(data.summary, summaryAsJson) }),
    content: (origin) => simulationContent(result as never, origin, outOf),
  }) as unknown as SimulationResult<Result>;
}
