import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as v from "variates";
import { expect, test } from "vitest";
import { CLI } from "../../support/cluster.js";
import { emptyFolder } from "../../support/docs.js";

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
