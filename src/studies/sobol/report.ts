// The report of `sobolIndices`.

import { inDigits, reachOf, withInterval } from "../../core/checks/format.js";
import type { SobolIndex, SobolIndices } from "./types.js";
import { type Bar, type Content, MOST_BARS, type Section, axisOver, barsOf, tableSection } from "../results/content.js";
import { type Provenance, compiledInputsOf, footOf, settingsOf } from "../results/foot.js";

/** A share whose interval is within this step, as where the points are exact for inputs of few values, is rounded to it. */
const FINEST_SHARE = 1e-4;

function shareText(value: number, ends: readonly number[]): string {
  const isExact = reachOf(ends) < FINEST_SHARE / 2;
  return isExact
    ? `${inDigits(100 * FINEST_SHARE * Math.round(value / FINEST_SHARE))}%`
    : withInterval(value, ends, true);
}

function barOf(name: string, { value, interval }: SobolIndex, tone: number): Bar {
  const ends = interval();
  return { name, value, interval: ends, text: shareText(value, ends), tone };
}

export function indicesContent({ n, indices, warnings }: SobolIndices, origin: Provenance): Content {
  const [inputs, fn] = origin.args as [[string, unknown][], unknown];
  const ranked = Object.entries(indices).sort(([, a], [, b]) => b.total.value - a.total.value || 0);
  const shown = ranked.slice(0, MOST_BARS);
  const more = { unit: "share", notes: ["with its 95% interval"] } as const;
  const first = barsOf(
    "Share of the variance, alone",
    shown.map(([name, index]) => barOf(name, index.first, 0)),
    more,
  );
  const total = barsOf(
    "Share of the variance, with interactions",
    shown.map(([name, index]) => barOf(name, index.total, 1)),
    more,
  );
  const x = axisOver([first.x.min, first.x.max, total.x.min, total.x.max], { unit: "share" });
  const bars: Section = {
    heading: "What drives the result",
    pictures: [
      { ...first, x },
      { ...total, x },
    ],
    note: "These are Sobol's first-order and total indices. An input whose total is near 0 can be held fixed.",
  };
  const table = tableSection("All inputs", ["", "alone", "with interactions"], ranked, ([name, index]) => [
    name,
    barOf(name, index.first, 0).text,
    barOf(name, index.total, 0).text,
  ]);
  const isKnown = ranked.some(([, index]) => !Number.isNaN(index.total.value));
  return {
    title: "Sensitivity",
    warnings,
    sections: [...(isKnown ? [bars] : []), ...(!isKnown || ranked.length > MOST_BARS ? [table] : [])],
    foot: [...footOf(origin, "Base points", n), ...settingsOf([...inputs, ...compiledInputsOf(fn)], origin.fullInputs)],
  };
}
