// `variates fit`: the families that suit some data, ranked, each with its test.

import { setImmediate as nextTurn } from "node:timers/promises";
import type { Distribution } from "../../core/distributions/base/types.js";
import * as families from "../../core/distributions/families/index.js";
import { Estimator } from "../../studies/fit/estimator.js";
import { type Fit, type Fits, fitAll } from "../../studies/fit/index.js";
import { testFit } from "../../studies/fit/goodness.js";
import { type Observations, readObservations } from "../../studies/fit/observations.js";
import { allWhole, asDoubles, checkLength, countPositive } from "../../core/checks/arrays.js";
import { counted, figure, significant } from "../../core/checks/format.js";
import { nearestName } from "../../core/checks/spelling.js";
import type { Figure } from "../../studies/results/content.js";
import { seedText } from "../../studies/results/foot.js";
import { fitsContent, logTermsOf } from "../../studies/fit/report.js";
import { rankingLines, skippedLines } from "../../studies/fit/result.js";
import { type Origin, originOf } from "../../studies/results/origin.js";
import { type Rng, createRng } from "../../core/streams/rng.js";
import type { Seed } from "../../core/streams/seed.js";
import { type Data, locate, readData } from "./data/index.js";
import type { DataFlags } from "./data/table.js";
import { type Setting, parseNumber } from "./flags.js";
import { isPage, writePage } from "./page.js";
import { field } from "./report.js";
import { fileSink } from "./sink.js";
import { print } from "./stdout.js";

export interface FitFlags extends DataFlags {
  families?: string;
  discrete?: boolean;
  censored?: string;
  weights?: string;
  fix?: Setting[];
  samples: number;
  seed?: Seed;
  out?: string;
}

/**
 * The statistic of a continuous family has nearly one distribution past this size, so its test draws no larger samples. That of
 * counts depends on how many rare values a sample holds, so their samples are as large as the data.
 */
const LARGEST_SAMPLE = 250;
/** Weights could make such a test endless. */
const MOST_TESTED = 2e7;
/** A p-value below this rejects a family. */
const REJECTS = 0.05;

function familiesNamed(list: string): (typeof families)[keyof typeof families][] {
  return list.split(",").map((given) => {
    const name = given.trim();
    if (Object.hasOwn(families, name)) return families[name as keyof typeof families];
    const near = nearestName(name, Object.keys(families));
    throw new Error(`--families: there is no family ${JSON.stringify(given)}${near ? `; did you mean ${near}?` : ""}`);
  });
}

/** The call in the fewest digits that cost a hundredth of the log-likelihood at most, and so keep all values in the support. */
function shortCall({ family, parameters, distribution }: Fit, data: Observations): string {
  const heightOf = (member: Distribution): number => logTermsOf(member, data).reduce((sum, term) => sum + term, 0);
  const least = heightOf(distribution) - 0.01;
  for (const digits of [5, 7, 10, 13]) {
    const rounded = Object.entries(parameters).map(([name, x]) => [name, significant(x, digits)]);
    try {
      const member = family(Object.fromEntries(rounded));
      if (heightOf(member) >= least && least > -Infinity) return String(member);
    } catch {
      // So few digits make two ends equal.
    }
  }
  return String(distribution);
}

/** Censored data have no test, nor have weights that are not counts. */
function pValueOf(
  { family, distribution }: Fit,
  data: Observations,
  fixed: object,
  samples: number,
  rng: Rng,
): number | undefined {
  const { values, weights, censored } = data;
  const count = weights?.reduce((sum, weight) => sum + weight, 0) ?? values.length;
  const own = Object.entries(fixed).filter(([name]) => family.info.parameters.some((each) => each.name === name));
  const estimator = new Estimator("fit", family, Object.fromEntries(own));
  const size = distribution.discrete ? count : Math.min(count, LARGEST_SAMPLE);
  if (samples === 0 || censored || (weights && !allWhole(weights)) || count > MOST_TESTED) return undefined;
  try {
    return testFit(estimator, data, samples, rng.fork(family.info.name), size).pValue;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function linesOf(fits: Fits, pValues: readonly (number | undefined)[], data: Observations): string[] {
  const tests = ["p-value", ...pValues.map((p) => (p === undefined ? "none" : figure(p, 2)))];
  return [
    ...rankingLines(fits, tests, ["call", ...fits.map((fit) => shortCall(fit, data))]),
    "",
    ...skippedLines(fits),
    ...fits.warnings.map((text) => `warning: ${text}`),
  ];
}

/** The data, with the columns that go with them. A row that is skipped in one is skipped in all. */
async function readInput(given: string, flags: FitFlags): Promise<Data<Observations>> {
  const names = (["censored", "weights"] as const).filter((name) => flags[name] !== undefined);
  const request = { ...flags, shape: "sample", keepsPlaces: true } as const;
  const data = await readData("data", given, request);
  const notes = [...data.notes];
  const columns = [asDoubles("fit", "data", data.value)];
  for (const name of names) {
    const other = await readData(`--${name}`, flags[name] as string, { ...request, takesTruths: name === "censored" });
    const column = asDoubles("fit", `--${name}`, other.value);
    checkLength("fit", `--${name}`, column.length, columns[0].length, "one for each row of the data");
    if (name === "censored" && column.includes(NaN) && !column.includes(0))
      throw new Error("--censored has gaps and no 0; write 0, false or no for each value that is not censored");
    columns.push(column);
    notes.push(...other.notes);
  }
  const isWhole = (_: number, row: number): boolean => columns.every((column) => !Number.isNaN(column[row]));
  const [values, ...others] = columns.map((column) => column.filter(isWhole));
  const value = readObservations("fit", values, Object.fromEntries(names.map((name, i) => [name, others[i]])));
  // Some programs mark the values that are not censored, and a count shows that mistake.
  const bounds =
    flags.censored === undefined
      ? ""
      : `, ${counted(value.censored ? countPositive(value.censored) : 0)} of them censored`;
  if (names.length > 0) notes.push(`${counted(values.length, "row")} with a value in every column${bounds}`);
  return { value, notes };
}

export async function fitCommand(given: string, flags: FitFlags): Promise<void> {
  const { families: list, discrete, fix = [], samples, seed, out } = flags;
  if (out !== undefined && !isPage(out)) throw new Error(`--out must end in .html, got ${JSON.stringify(out)}`);
  const { value: data, notes } = await readInput(given, flags);
  const { values, ...columns } = data;
  const fixed = Object.fromEntries(fix.map(([name, text]) => [name, parseNumber(text)]));
  const fits = fitAll(values, {
    ...columns,
    discrete,
    fixed,
    ...(list !== undefined && { families: familiesNamed(list) }),
  });
  // The tests take the longest, so a file that cannot be written is refused before them.
  const sink = out === undefined ? undefined : await fileSink(out);
  const rng = createRng(seed);
  const pValues: (number | undefined)[] = [];
  for (const fit of fits) {
    pValues.push(pValueOf(fit, data, fixed, samples, rng));
    // A signal is heard only between turns.
    await nextTurn();
  }
  const warnings = [
    pValues.every((p) => p !== undefined && p < REJECTS) &&
      "The test rejects every family. Mixed data do that, and so do very many values; empirical(data) draws the data's own.",
    !fits[0].distribution.discrete && allWhole(values) && "Every value is whole. If they are counts, give --discrete.",
  ].filter((text) => text !== false);
  const lines = [
    ...notes.map((note) => field("read", note)),
    field("seed", String(rng.seed)),
    "",
    ...linesOf(fits, pValues, data),
  ];
  print([...lines, ...warnings.map((text) => `warning: ${text}`)].join("\n"));
  if (!sink) return;
  const content = fitsContent(fits, originOf(fits) as Origin, samples > 0 ? pValues : undefined);
  const { title: file } = locate(given);
  const title = file === undefined ? content.title : `Fits to ${file}`;
  const foot: Figure[] =
    samples > 0
      ? [
          ["Seed", seedText(rng.seed)],
          ["Samples for each p-value", String(samples)],
        ]
      : [];
  await writePage(sink, { ...content, warnings: [...warnings, ...content.warnings] }, { title, foot }, notes);
  await sink.commit();
  print(field("wrote", String(out)));
}
