// `variates fit`: the families that suit some data, ranked, each with its test.

import { basename } from "node:path";
import type { Distribution } from "../distributions/base/types.js";
import * as families from "../distributions/families/index.js";
import { Estimator } from "../fitting/estimator.js";
import { type Fit, type Fits, fitAll } from "../fitting/fit.js";
import { testFit } from "../fitting/goodness.js";
import { readObservations } from "../fitting/observations.js";
import { allWhole } from "../checks/arrays.js";
import { nearestName } from "../checks/spelling.js";
import { textOf } from "../report/foot.js";
import { fitsContent } from "../report/kinds/fits.js";
import { alignedLines, figure } from "../simulations/tables.js";
import { type Origin, originOf } from "../streams/origin.js";
import { type Rng, createRng } from "../streams/rng.js";
import type { Seed } from "../streams/seed.js";
import { readData } from "./data/index.js";
import type { DataFlags } from "./data/request.js";
import { type Setting, parseNumber } from "./flags.js";
import { isPage, writePage } from "./page.js";
import { field } from "./report.js";
import { fileSink } from "./sink.js";

export interface FitFlags extends DataFlags {
  families?: string;
  discrete?: boolean;
  fix?: Setting[];
  samples: number;
  seed?: Seed;
  out?: string;
}

/** A test draws samples of at most this size, past which its statistic's distribution hardly changes. */
const LARGEST_SAMPLE = 250;
/** A p-value below this rejects a family. */
const REJECTS = 0.05;

function familiesNamed(list: string): (typeof families)[keyof typeof families][] {
  return list.split(",").map((given) => {
    const name = given.trim().replace(/-([a-z])/g, (_, letter: string) => letter.toUpperCase());
    if (Object.hasOwn(families, name)) return families[name as keyof typeof families];
    const near = nearestName(name, Object.keys(families));
    throw new Error(`--families: there is no family ${JSON.stringify(given)}${near ? `; did you mean ${near}?` : ""}`);
  });
}

/** The call in the fewest digits that cost a hundredth of the log-likelihood at most, and so keep all values in the support. */
function shortCall({ family, parameters, distribution }: Fit, values: Float64Array): string {
  const heightOf = (member: Distribution): number => member.logPdf(values).reduce((sum, term) => sum + term, 0),
    least = heightOf(distribution) - 0.01;
  for (const digits of [5, 7, 10, 13]) {
    const rounded = Object.entries(parameters).map(([name, x]) => [name, Number(x.toPrecision(digits))]);
    try {
      const member = family(Object.fromEntries(rounded));
      if (heightOf(member) >= least && least > -Infinity) return String(member);
    } catch {
      // So few digits make two ends equal.
    }
  }
  return String(distribution);
}

function pValueOf({ family }: Fit, values: Float64Array, fixed: object, samples: number, rng: Rng): number | undefined {
  const own = Object.entries(fixed).filter(([name]) => family.info.parameters.some((each) => each.name === name)),
    estimator = new Estimator("fit", family, Object.fromEntries(own)),
    size = Math.min(values.length, LARGEST_SAMPLE);
  try {
    return samples > 0 ? testFit(estimator, { values }, samples, rng.fork(family.info.name), size).pValue : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function linesOf(fits: Fits, pValues: readonly (number | undefined)[], values: Float64Array): string[] {
  const rows = fits.map(({ family, aic }, i) => [
    family.info.name,
    aic.toFixed(1),
    (aic - fits[0].aic).toFixed(1),
    pValues[i] === undefined ? "none" : figure(Number(pValues[i].toPrecision(2))),
  ]);
  const calls = ["call", ...fits.map((fit) => shortCall(fit, values))];
  return [
    ...alignedLines([["family", "AIC", "over best", "p-value"], ...rows]).map((line, i) => `${line}  ${calls[i]}`),
    "",
    ...fits.skipped.map(({ name, reason }) => `skipped ${name}: ${reason}`),
    ...fits.flatMap(({ family, warnings }) => warnings.map((text) => `warning: ${family.info.name}: ${text}`)),
  ];
}

export async function fitCommand(
  given: string,
  { families: list, discrete, fix = [], samples, seed, out, ...reading }: FitFlags,
): Promise<void> {
  if (out !== undefined && !isPage(out)) throw new Error(`--out must end in .html, got ${JSON.stringify(out)}`);
  const { value, notes } = readData("data", given, { ...reading, shape: "sample" }),
    { values } = readObservations("fit", value, {}),
    fixed = Object.fromEntries(fix.map(([name, text]) => [name, parseNumber(text)]));
  const fits = fitAll(values, { discrete, fixed, ...(list !== undefined && { families: familiesNamed(list) }) }),
    rng = createRng(seed),
    pValues = fits.map((fit) => pValueOf(fit, values, fixed, samples, rng));
  const warnings = [
    pValues.every((p) => p !== undefined && p < REJECTS) &&
      "The test rejects every family. Rounded or mixed data do that, and so do very many values; empirical(data) draws the data's own.",
    !fits[0].distribution.discrete && allWhole(values) && "Every value is whole. If they are counts, give --discrete.",
  ].filter((text) => text !== false);
  const lines = [
    ...notes.map((note) => field("read", note)),
    field("seed", String(rng.seed)),
    "",
    ...linesOf(fits, pValues, values),
  ];
  console.log([...lines, ...warnings.map((text) => `warning: ${text}`)].join("\n"));
  if (out === undefined) return;
  const content = fitsContent(fits, originOf(fits[0]) as Origin, samples > 0 ? pValues : undefined),
    title = given.startsWith("@") ? `Fits to ${basename(given.slice(1))}` : content.title,
    foot =
      samples > 0
        ? ([
            ["Seed", textOf(rng.seed)],
            ["Samples for each p-value", String(samples)],
          ] as const)
        : [],
    sink = await fileSink(out);
  await writePage(sink, { ...content, warnings: [...warnings, ...content.warnings] }, { title, foot }, notes);
  await sink.commit();
  console.log(field("wrote", out));
}
