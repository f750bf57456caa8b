import { readFileSync } from "node:fs";

export function fixture(name, reviver) {
  return JSON.parse(readFileSync(new URL(`../fixtures/${name}.json`, import.meta.url), "utf8"), reviver);
}

/** The cases of fixtures/cases.json, with their values by mpmath. */
export const reference = fixture("reference", (_, value) =>
  /^(NaN|-?Infinity)$/.test(value) && typeof value === "string" ? Number(value) : value,
).map((row) => ({
  ...row,
  title: `${row.family}(${JSON.stringify(row.params)})`,
  points: row.points.map(([x, pdf, logPdf, cdf, sf]) => ({ x, pdf, logPdf, cdf, sf })),
}));

/** The named methods that each case's parameters allow. */
export function methodsFor(v, { family, params }) {
  return v[family].info.methods.filter((method) => {
    try {
      return v[family]({ ...params, method }) && method !== "central-limit";
    } catch {
      return false;
    }
  });
}

/** The pinned digests that need no compiler. */
export function coreDigests() {
  return Object.fromEntries(Object.entries(fixture("digests")).filter(([name]) => !name.startsWith("compiled ")));
}
