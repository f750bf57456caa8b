// One field of text in a run of trials. Each name has the summary of "it was this name", which follows from counts alone.

import { type Counts, countsOfEvent, momentsOfCounts, orderOfCounts } from "../statistics/counted.js";
import { type Dependence, dependenceOf, isTooShort } from "../statistics/dependence.js";
import type { SampleMoments } from "../statistics/moments.js";
import { type Summary, summaryOf } from "../statistics/summary.js";
import { type Groups, dependenceOfGroups, holdersOf, noGroups, withGroup } from "./groups.js";
import type { Sampling, Statistic } from "./output.js";
import { type Column, type GrowingColumn, inCommon, withGaps } from "./table/index.js";

/** The summary of a field of text, commonest name first. */
export type NameSummaries = Map<string, Summary>;

/** For each such summary, that of a name which no trial had. */
const unseenByNames = /* @__PURE__ */ new WeakMap<object, () => Summary>();

/** Tells them from the summary of a Map that trials returned. */
export function areNames(value: unknown): value is NameSummaries {
  return value instanceof Map && unseenByNames.has(value);
}

/** The summary of a name, which is 0 in every trial if none had it. */
export function summaryOfName(names: NameSummaries, name?: string): Summary {
  return names.get(name as string) ?? (unseenByNames.get(names) as () => Summary)();
}

/** Counts by the index of a name. */
function tally(counts: number[], codes: Float64Array): void {
  for (let i = 0; i < codes.length; i++) counts[codes[i] | 0]++;
}

export class Shares {
  /** The trials that have had a name, or all of them in a difference. */
  n: number;
  readonly #kept: GrowingColumn;
  /** In a difference, the names that the baseline had. They have the indices of the scenario's own. */
  readonly baseline: GrowingColumn | undefined;
  readonly #counts: number[] = [];
  /** In a difference, the trials in which the baseline had each name, and those in which both did. */
  readonly #baselineCounts: number[] = [];
  readonly #agreements: number[] = [];
  /** Under a design: the groups of each name and of one that is yet to come, and the counts when the last group ended. */
  readonly #groups: Groups[] = [];
  #unseenGroups: Groups | undefined;
  #ended = { n: 0, counts: [] as number[] };
  readonly #isDependent: boolean;

  /** Its owner adds to `kept`. `earlier` counts the trials before the first that has the field. */
  constructor(kept: GrowingColumn, { group, isDependent }: Sampling, areDifferences: boolean, earlier: number) {
    this.n = areDifferences ? earlier : 0;
    this.#kept = kept;
    this.baseline = areDifferences ? kept.place.column("baseline text") : undefined;
    this.#unseenGroups = group > 1 ? noGroups(group) : undefined;
    this.#isDependent = isDependent;
  }

  #makeRoom(): void {
    for (const counts of [this.#counts, this.#baselineCounts, this.#agreements])
      while (counts.length < this.#kept.names.length) counts.push(0);
  }

  /** As for an `Output`, with the indices of names for values. */
  add(codes: Float64Array, groupEnds: readonly number[]): void {
    this.#makeRoom();
    for (let i = 0; i <= groupEnds.length; i++) {
      const own = codes.subarray(groupEnds[i - 1], groupEnds[i]);
      tally(this.#counts, own);
      this.n += own.length;
      if (i < groupEnds.length) this.#endGroup(this.#unseenGroups as Groups);
    }
  }

  /** For a difference: the names in a scenario and in the baseline, over so many trials. */
  addPairs(own: Column, baseline: Column, count: number): void {
    this.#makeRoom();
    tally(this.#counts, own.values);
    tally(this.#baselineCounts, baseline.values);
    const [ours, theirs] = inCommon(own, baseline).map(({ values }) => values);
    for (let i = 0; i < ours.length; i++) if (ours[i] === theirs[i]) this.#agreements[ours[i]]++;
    this.n += count;
  }

  #endGroup(unseen: Groups): void {
    const count = this.n - this.#ended.n;
    if (count === 0) return;
    this.#counts.forEach((total, code) => {
      this.#groups[code] = withGroup(this.#groups[code] ?? unseen, total - (this.#ended.counts[code] ?? 0), count);
    });
    this.#unseenGroups = withGroup(unseen, 0, count);
    this.#ended = { n: this.n, counts: this.#counts.slice() };
  }

  /** Commonest first, and otherwise in the order of their characters. */
  names(): string[] {
    const { names } = this.#kept;
    const totals = this.#counts.map((count, code) => count + this.#baselineCounts[code]);
    const codes = [...totals.keys()].sort((a, b) => totals[b] - totals[a] || (names[a] < names[b] ? -1 : 1));
    return codes.map((code) => names[code]);
  }

  /** In how many trials a name counts −1, 0 and 1. */
  #countsOf(code: number): Counts {
    const agreements = this.#agreements[code] ?? 0;
    const gains = (this.#counts[code] ?? 0) - agreements;
    const losses = (this.#baselineCounts[code] ?? 0) - agreements;
    return [
      [-1, losses],
      [0, this.n - gains - losses],
      [1, gains],
    ];
  }

  #keptOf(code: number): Column {
    const own = this.#kept.view();
    const { path, rows } = own;
    if (!this.baseline) return { path, kind: "number", rows, values: own.values.map((each) => Number(each === code)) };
    const count = Math.min(this.n, this.#kept.place.places.total);
    const [ours, theirs] = [own, this.baseline.view()].map((column) => withGaps(column, count));
    return { path, kind: "number", values: ours.map((each, i) => Number(each === code) - Number(theirs[i] === code)) };
  }

  /** The trials that are kept show how much less than independent ones all are worth. */
  #dependenceOf(code: number, moments: SampleMoments): Dependence | undefined {
    const groups = this.#groups[code] ?? this.#unseenGroups;
    if (groups) return dependenceOfGroups(groups, moments);
    if (!this.#isDependent || this.#kept.length < 2) return undefined;
    const hits = this.#keptOf(code).values;
    const ones = hits.reduce((sum, hit) => sum + hit, 0);
    const own = momentsOfCounts(countsOfEvent(ones, hits.length));
    const { df, skew, worth: worthOfKept } = dependenceOf(hits, own);
    const worth = (worthOfKept * moments.n) / own.n;
    return { standardError: Math.sqrt(moments.shape.squares / (moments.n - 1) / worth), df, skew, worth };
  }

  shareOf(name: string | undefined): Statistic {
    const code = this.#kept.findName(name as string) ?? -1;
    const counts = this.#countsOf(code);
    const moments = momentsOfCounts(counts);
    const facts = { areDifferences: this.baseline !== undefined };
    const dependence = this.#dependenceOf(code, moments);
    const groups = this.#groups[code] ?? this.#unseenGroups;
    return {
      moments,
      facts,
      isTooShort: this.#isDependent && dependence !== undefined && isTooShort(moments, dependence),
      groupHolders: groups ? holdersOf(groups) : Infinity,
      summary: () => summaryOf(moments, () => orderOfCounts(counts), undefined, dependence, facts),
      kept: () => this.#keptOf(code),
    };
  }

  summary(): NameSummaries {
    // Of many names, most have one of a few counts.
    const isCountAll = !this.#unseenGroups && !this.#isDependent;
    const byCounts = new Map<string, Summary>();
    const summaries: NameSummaries = new Map();
    for (const name of this.names()) {
      const key = isCountAll ? this.#countsOf(this.#kept.findName(name) as number).join() : name;
      if (!byCounts.has(key)) byCounts.set(key, this.shareOf(name).summary());
      summaries.set(name, byCounts.get(key) as Summary);
    }
    unseenByNames.set(summaries, this.shareOf(undefined).summary);
    return summaries;
  }
}
