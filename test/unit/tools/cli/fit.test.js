import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as v from "variates";
import { expect, test } from "vitest";
import { CLI } from "../../../support/cluster.js";
import { emptyFolder } from "../../../support/docs.js";

const cwd = emptyFolder("fit");
const fit = (line) => spawnSync(process.execPath, [CLI, "fit", ...line.split(" ")], { cwd, encoding: "utf8" });

test("it ranks the fits of a column, each with its test and a call that is as likely", () => {
  const data = v.createRng(1).sample(v.gamma({ shape: 4, rate: 2 }), 300);
  writeFileSync(
    join(cwd, "times.csv"),
    ["id;hours", "0;NA", ...Array.from(data, (x, i) => `${i + 1};${x}`)].join("\r\n"),
  );
  const { stdout, status } = fit("@times.csv#hours --seed 1 --samples 39 --out fits.html"),
    fits = v.fitAll(data),
    rows = Array.from(stdout.matchAll(/^(\w+) +([\d.]+) +[\d.]+ +([\d.]+) +\w+\((.*)\)$/gm));
  expect(status).toBe(0);
  expect(stdout).toMatch(/300 values from column 2 "hours".*skipped 1/);
  expect(stdout).toMatch(/^skipped beta: /m);
  expect(rows.map(([, name, aic]) => [name, aic])).toEqual(
    fits.map(({ family, aic }) => [family.name, aic.toFixed(1)]),
  );
  rows.forEach(([, name, , , params], i) => {
    const terms = v[name](new Function(`return ${params}`)()).logPdf(data);
    expect(terms.reduce((sum, term) => sum + term)).toBeGreaterThan(fits[i].logLikelihood - 0.011);
  });
  expect(readFileSync(join(cwd, "fits.html"), "utf8")).toMatch(
    /<h1>Fits to times.csv#hours<[^]*Quantile plot for gamma[^]*p-value[^]*skipped 1/,
  );
  const pValueOf = (name) => Number(rows.find((row) => row[1] === name)[3]);
  expect([pValueOf("gamma") > 0.05, pValueOf("exponential")]).toEqual([true, 0.025]);
});

test("it takes counts, and says when whole values were taken as continuous", () => {
  expect(fit("3,5,4,4,6,2,5 --discrete --fix n=10 --samples 0").stdout).toMatch(/binomial\(\{ n: 10, p: 0.41429 \}\)/);
  expect(fit("3,5,4,4,6,2,5 --families normal").stdout).toMatch(/If they are counts, give --discrete/);
});

test.each([
  ["1,2,3 --families gama", 'there is no family "gama"; did you mean gamma?'],
  ["1,2,3 --out fits.csv", "--out must end in .html"],
  ["4,4,4", "data must not be constant, but every value is 4"],
  ["1,2,3 --fix size=2", 'unknown parameter "size"'],
])("%s is refused", (line, message) => {
  const { stderr, status } = fit(line);
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
});

const pValuesIn = (stdout) =>
  Object.fromEntries(
    Array.from(stdout.matchAll(/^(\w+) +-?[\d.]+ +[\d.]+ +([\d.]+|none) /gm), ([, name, p]) => [name, p]),
  );

test("rare counts get the p-values of goodnessOfFit", () => {
  const counts = v.createRng(2).sample(v.poisson({ lambda: 0.002 }), 1e5);
  const { pValue } = v.goodnessOfFit(v.poisson, counts, { n: 99, rng: v.createRng(1).fork("poisson") });
  writeFileSync(join(cwd, "counts.csv"), counts.join("\n"));
  const { stdout } = fit("@counts.csv --discrete --families poisson --samples 99 --seed 1");
  expect([pValuesIn(stdout), pValue > 0.05]).toEqual([{ poisson: String(pValue) }, true]);
});

test("--censored and --weights go with the data, row by row", () => {
  const rows = ["5,no,2", "NA,no,1", "9,FALSE,3", "14,yes,1", "17,,1", "22,0,2", "31,0,*", "40,1,2", "Total,,12"];
  const options = { censored: [0, 0, 1, 0, 1], weights: [2, 3, 1, 2, 2] };
  const { shape } = v.fit(v.weibull, [5, 9, 14, 22, 40], options).parameters;
  writeFileSync(join(cwd, "lives.csv"), ["hours,running,parts", ...rows].join("\n"));
  const { stdout } = fit(
    "@lives.csv#hours --censored @lives.csv#running --weights @lives.csv#parts --families weibull",
  );
  expect(stdout).toMatch(/5 rows with a value in every column, 2 of them censored/);
  expect(Number(/shape: ([\d.]+)/.exec(stdout)[1])).toBeCloseTo(shape, 3);
  expect(pValuesIn(stdout)).toEqual({ weibull: "none" });
  expect(fit("1,2,4 --weights 1,2").stderr).toMatch(/--weights.*one for each row of the data/);
});

test("a table of frequencies gives what its values give", () => {
  const flags = "--discrete --families poisson,geometric --seed 1 --samples 39";
  writeFileSync(join(cwd, "table.csv"), "claims,policies\n0,3\n1,4\n2,0\n3,2\nTotal,9");
  const [counted, listed] = ["@table.csv#claims --weights @table.csv#policies", "0,0,0,1,1,1,1,3,3"].map(
    (data) => fit(`${data} ${flags}`).stdout.split("\n\n")[1],
  );
  expect(counted).toMatch(/^poisson .*lambda: 1.1111/m);
  expect(counted).toBe(listed);
});

test("--missing and --no-missing may be given together", () => {
  writeFileSync(join(cwd, "marks.csv"), "x\n3\nMM\n-999\n5\n-99\n");
  expect(fit("@marks.csv --samples 0 --missing MM --no-missing --missing -99").stdout).toMatch(/3 values.*2 missing/);
});
