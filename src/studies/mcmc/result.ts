// What a user gets from the ensembles' draws.

import { FieldFunction } from "../sobol/field-function.js";
import { counted, figure, significant } from "../../core/checks/format.js";
import {
  BLOCK,
  copyIn,
  eachPiece,
  fillInBlocks,
  kernel,
  reserveRows,
  scoped,
  stepDouble,
  withRoom,
} from "../../core/kernel/index.js";
import { asResult } from "../results/result.js";
import { named } from "../results/text.js";
import { fillOutline } from "../simulate/outline.js";
import { putByColumn } from "../simulate/table/index.js";
import { summaryAsJson } from "../simulate/result.js";
import { heavyWarnings, warningsOf } from "../simulate/warnings.js";
import { tableOf } from "../simulate/tables.js";
import { NO_MOMENTS, type SampleMoments, spreadOf, withValues } from "../statistics/moments.js";
import { ExactOrder } from "../statistics/order.js";
import { summaryOf, withHidden } from "../statistics/summary.js";
import { type BoundsCheck, checkBounds, ranOffText } from "./bounds.js";
import { type Arrangement, type Diagnosis, diagnose } from "./diagnostics.js";
import { CALL, type Layout } from "./parameters.js";
import { posteriorContent } from "./report.js";
import { type EnsembleDraws, walkersFor } from "./sample.js";
import { TUNING } from "./tuning.js";
import type { ChainSummary, McmcResult } from "./types.js";

/** The draws of each parameter, arranged as `diagnose` reads them. */
function byParameter(parts: readonly Float64Array[], width: number, walkers: number): Float64Array[] {
  const total = (parts.length * parts[0].length) / width;
  const all = new Float64Array(total * width);
  for (let start = 0, i = 0; start < total; start += walkers, i++) {
    const first = Math.floor(i / parts.length) * walkers * width;
    scoped(() =>
      putByColumn(
        all,
        total,
        start,
        copyIn(parts[i % parts.length].subarray(first, first + walkers * width)).reshape(width),
      ),
    );
  }
  return Array.from({ length: width }, (_, i) => all.subarray(i * total, (i + 1) * total));
}

interface Column extends Diagnosis, BoundsCheck {
  readonly summary: ChainSummary;
  readonly moments: SampleMoments;
  readonly bounds: readonly number[];
}

const isUnmixed = ({ rHat, isStuck }: Diagnosis): boolean => isStuck || !(rHat < TUNING.mostRHat);

/** Chains that have not mixed may all share one bias, which their spread does not show. Each ensemble then counts as one draw. */
function columnOf(all: Float64Array, n: number, bounds: number[], diagnosis: Diagnosis, hasMixed: boolean): Column {
  const draws = all.subarray(0, n);
  const [size, tailSize, meanSize] = [diagnosis.size, diagnosis.tailSize, diagnosis.meanSize].map(
    (whole) => (whole * draws.length) / all.length,
  );
  let moments = NO_MOMENTS;
  eachPiece(draws, BLOCK, (piece) => (moments = withValues(moments, piece)));
  const most = hasMixed ? Infinity : TUNING.ensembles;
  const summary = summaryOf(moments, () => new ExactOrder(draws), undefined, {
    standardError: spreadOf(moments, Math.min(meanSize, most)),
    df: Math.max(Math.min(meanSize / 4, most - 1), 1),
    skew: diagnosis.skew,
    worth: Math.min(size, tailSize, most),
  });
  return {
    ...diagnosis,
    size,
    tailSize,
    ...checkBounds(summary, bounds, size),
    bounds,
    moments,
    summary: Object.assign(summary, { rHat: diagnosis.rHat, effectiveSampleSize: size }),
  };
}

type Check = [applies: (column: Column) => boolean, sentence: (names: string, worst: Column) => string];

/** With any of these the draws are known to be wrong. */
const FAULTS: Check[] = [
  [({ ranOff }) => ranOff, ranOffText],
  [
    ({ coarseStep }) => coarseStep !== undefined,
    (names, { bounds, coarseStep = 0 }) =>
      `the bounds of ${names}, ${bounds.map((end) => figure(end)).join(" and ")}, lie so far from the draws that rounding leaves steps of about ${figure(coarseStep, 1)} between values; remove those bounds, or bring them closer`,
  ],
  [
    ({ crowded }) => crowded !== undefined,
    (names, { crowded }) =>
      `so much of the mass of ${names} lies within rounding of the bound ${crowded} that the draws miss it; make the logarithm of the distance from that bound the parameter`,
  ],
];

const DOUBTS: Check[] = [
  [
    ({ rHat }) => !(rHat < TUNING.mostRHat),
    (names, { rHat }) =>
      `The ensembles disagree on ${names}, with an R-hat of ${figure(rHat, 3)}. If the density has separate modes, bound it to one, or order what can swap places. If the data do not pin a parameter down, give it a proper prior. If a scale governs other parameters, write those as that scale times standard ones.`,
  ],
  [
    ({ isStuck }) => isStuck,
    (names) =>
      `Some walkers stayed in one part of the range of ${names}, so the share of that part is not known. It may be a separate mode, or the neck of a funnel. Bound the density to one mode, write what a scale governs as that scale times standard parameters, or raise n.`,
  ],
  [
    ({ size, tailSize }) => Math.min(size, tailSize) < TUNING.leastEffectiveSize,
    (names, { size, tailSize }) =>
      `The draws of ${names} are worth only about ${Math.round(Math.min(size, tailSize))} independent ones, and ${TUNING.leastEffectiveSize} are needed. Raise n.`,
  ],
];

/** Each parameter is named under the first check that applies to it. */
function sentencesOf(checks: readonly Check[], fields: readonly string[], columns: readonly Column[]): string[] {
  const doubts = columns.map((column) => checks.findIndex(([applies]) => applies(column)));
  return checks.flatMap(([, sentence], doubt) => {
    const chosen = Array.from(columns.keys())
      .filter((i) => doubts[i] === doubt)
      .sort((a, b) => columns[a].size - columns[b].size);
    return chosen.length > 0 ? sentence(named(chosen.map((i) => fields[i])), columns[chosen[0]]) : [];
  });
}

/** A value that this share of the draws have is an atom, as the values of a test or a count are. A walker's repeats are far fewer. */
const ATOM = 0.01;

function hasAtoms(values: Float64Array): boolean {
  const order = new ExactOrder(values);
  return [0, 0.05, 0.25, 0.5, 0.75, 0.95, 1].some((p) => {
    const [x] = order.pairAt(Math.floor(p * (values.length - 1)));
    return order.countUpTo(x) - order.countUpTo(stepDouble(x, -1)) > ATOM * values.length;
  });
}

/** A function's value at each draw. */
function valuesOf(fn: FieldFunction, columns: readonly Float64Array[]): Float64Array {
  const values = new Float64Array(columns[0].length);
  fillInBlocks(values, (out, start) => {
    const rows = reserveRows(out.count, columns.length);
    columns.forEach((column, i) =>
      scoped(() => kernel.putColumns(rows, i, copyIn(column.subarray(start, start + out.count)))),
    );
    fn.applyFinite(out, rows);
  });
  return values;
}

function derived(
  values: Float64Array,
  n: number,
  arrangement: Arrangement,
  { converged, hasMixed }: { converged: boolean; hasMixed: boolean },
): ReturnType<McmcResult<unknown>["derive"]> {
  const diagnosis = diagnose(values, arrangement, hasAtoms(values));
  const column = columnOf(values, n, [-Infinity, Infinity], diagnosis, hasMixed && !isUnmixed(diagnosis));
  const fields = ["the derived value"];
  const { min, max } = column.moments;
  // A function that is constant has no chains to judge.
  const doubts = [
    ...(converged ? [] : ["The chains did not converge, so nothing that is derived from them can be trusted."]),
    ...(min === max ? [] : sentencesOf(DOUBTS, fields, [column])),
  ];
  const own =
    min === max
      ? ["Every draw gave the same derived value, so an error of 0 says nothing."]
      : heavyWarnings({ fields, columns: [column] });
  return Object.assign(column.summary, { converged: doubts.length === 0, warnings: doubts.length > 0 ? doubts : own });
}

/** The draws of each walker, from snapshots of so many. */
function byWalker(draws: Float64Array, walkers: number): Float64Array[] {
  return withRoom(2 * draws.length, () => {
    const snapshots = copyIn(draws).reshape(walkers);
    const column = snapshots.perPoint();
    return Array.from({ length: walkers }, (_, i) => kernel.getColumns(column, snapshots, i).toArray());
  });
}

/** It yields after each step for each parameter, and throws for draws that are known to be wrong. */
export function* resultOf<Values>(
  { width, bounds, outline, fields, lengths }: Layout,
  parts: readonly EnsembleDraws[],
  n: number,
): Generator<void, McmcResult<Values>> {
  const walkers = walkersFor(width);
  const all = byParameter(
    parts.map(({ draws }) => draws),
    width,
    walkers,
  );
  const arrangement = { ensembles: parts.length, walkers };
  const diagnoses: Diagnosis[] = [];
  for (const draws of all) {
    diagnoses.push(diagnose(draws, arrangement));
    yield;
  }
  const hasMixed = !diagnoses.some(isUnmixed);
  const columns: Column[] = [];
  for (const [i, draws] of all.entries()) {
    columns.push(columnOf(draws, n, [bounds[i], bounds[width + i]], diagnoses[i], hasMixed));
    yield;
  }
  const faults = sentencesOf(FAULTS, fields, columns);
  // Fewer ensembles are only a report of progress, and the rest may yet clear them.
  if (faults.length > 0 && parts.length === TUNING.ensembles) throw new RangeError(`${CALL}: ${faults[0]}`);
  const summaries = columns.map(({ summary }) => summary);
  const doubts = [...faults, ...sentencesOf(DOUBTS, fields, columns)];
  const converged = doubts.length === 0;
  const failures = parts.reduce((sum, part) => sum + part.failures, 0);
  const plain = {
    n: summaries[0].n,
    converged,
    failures,
    warnings: converged ? warningsOf({ fields, columns }) : doubts,
  };
  let draws: unknown;
  let chains: unknown;
  const result = withHidden(
    { ...plain, summary: fillOutline(outline, (i) => summaries[i]) },
    {
      // These are copies, so that sorting one in place changes no summary.
      get draws() {
        return (draws ??= fillOutline(outline, (i) => all[i].slice(0, n)));
      },
      get chains() {
        return (chains ??= fillOutline(outline, (i) => byWalker(all[i], parts.length * walkers)));
      },
      derive: (fn: unknown) =>
        derived(valuesOf(new FieldFunction("derive", "fn", fn, lengths), all), n, arrangement, { converged, hasMixed }),
    },
  );
  return asResult(result, {
    lines: () => [
      `${counted(plain.n)} draws, ${plain.converged ? "converged" : "NOT converged"}`,
      ...tableOf(fields, summaries, {
        "R-hat": ({ rHat }) => significant(rHat, 4),
        effective: ({ effectiveSampleSize }) => Math.round(effectiveSampleSize),
      }),
      ...(failures > 0
        ? [`logDensity failed at ${counted(failures, "point")} far from the mass, which were rejected.`]
        : []),
    ],
    json: () => ({
      ...plain,
      summary: fillOutline(outline, (i) =>
        summaryAsJson(summaries[i], { rHat: summaries[i].rHat, effectiveSampleSize: columns[i].size }),
      ),
    }),
    content: (origin) => posteriorContent(result as never, origin),
  }) as unknown as McmcResult<Values>;
}
