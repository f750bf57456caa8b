// What only looks like data is skipped and counted, or refused with a way out that works.

import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readData } from "../../../../src/tools/cli/data/index.ts";
import { CLI } from "../../../support/cluster.js";
import { emptyFolder } from "../../../support/docs.js";

const cwd = emptyFolder("doubts");

async function read(content, pick, flags) {
  const file = join(cwd, "data");
  writeFileSync(file, content);
  const { value } = await readData("--x", `@${file}${pick ? `#${pick}` : ""}`, { shape: "sample", ...flags });
  return Array.from(value);
}

const TABLE = "k,x\na,10\nb,20\nc,33\n";

test.each([
  [`${TABLE}\nSource: ONS, 2024`, "x", [10, 20, 33]],
  [`${TABLE}\nRecords:,3`, "x", [10, 20, 33]],
  [`${TABLE}# Source: ONS, 2024`, "x", [10, 20, 33]],
  [`${TABLE}Total:,63`, "x", [10, 20, 33]],
  [`${TABLE}Razem,63\nŚrednia,21`, "x", [10, 20, 33]],
  [`${TABLE}Alien: Covenant,74`, "x", [10, 20, 33, 74]],
  ["North:,5\nSouth:,7\n\nWest:,9", "2", [5, 7, 9]],
  ...["$000", "£'000", "€000s", "(000)", "'000"].map((unit) => [`k,x\n,${unit}\na,3\nb,7`, "x", [3, 7]]),
  ["bearing\n000\n015\n270", undefined, [0, 15, 270]],
  ['{"a":3,"b":7,"Total":10}', undefined, [3, 7]],
  ["x\n1.200\n950\n2.35", undefined, [1.2, 950, 2.35]],
  ["x\n1.200\n0\n2.350", undefined, [1.2, 0, 2.35]],
  ["k,x\na,1.200\nb,950", "x", [1.2, 950]],
  [Buffer.from("BMI;c\x9cur\n21;5\n25;7\n", "latin1"), "cœur", [5, 7]],
])("%j is read", (content, pick, values) => expect(read(content, pick)).resolves.toEqual(values));

test.each([0, 1, 2])("a letter may lie across the end of the bytes that show the encoding: %i", async (shift) => {
  const content = `${"k".repeat(shift + 1)},€\n${`${"€".repeat(999)},5\n`.repeat(70)}`;
  expect(await read(content, "€")).toEqual(Array(70).fill(5));
});

test.each([
  ["x\n1.200\n950\n2.350", "x", /"1.200" may be 1.2 or 1200; give --decimal/, { decimal: "comma" }, [1200, 950, 2350]],
  ["k\tx\na\t1.200 €\nb\t3.400 €", "x", /--decimal comma/, { decimal: "comma" }, [1200, 3400]],
  [`${TABLE}Average,21\nStd. dev.,11.5`, "x", /line 6, "Std. dev.".*--totals/, { totals: true }, [10, 20, 33]],
  [`${TABLE}Minimum,10\nMaximum,33`, "x", /line 5, "Minimum".*--totals/, { totals: true }, [10, 20, 33]],
  ["a,b,c,Total\n5,3,2,10", undefined, /column 4 "Total" is named like a total/, { totals: true }, [5, 3, 2]],
  ["a,b,Sum\n1,2,3\n4,5,9", "all", /column 3 "Sum".*--no-totals/, { totals: false }, [1, 2, 3, 4, 5, 9]],
  ["k,x\na,1,200\nb,950\nc,2,300", "2", /line 2 has 3 cells.*--no-row-names/, { rowNames: false }, [1, 950, 2]],
  ["k,x\na,1,200,000\nb,2,300,000", "x", /line 2 has 4 cells.*quote the numbers/, { rowNames: false }, [1, 2]],
  ["k,x\na,1,5\nb,2,25", "2", /one name too few.*quote the numbers/, { rowNames: true }, [1, 2]],
])("%j is in doubt", async (content, pick, message, flags, values) => {
  await expect(read(content, pick)).rejects.toThrow(message);
  expect(await read(content, pick, flags)).toEqual(values);
});

test.each([
  [`${TABLE}Source: ONS, 2024`, 5],
  ["k,x\nUnit:,1000\na,3\nb,7", 2],
  ["Threshold:,12\n\na,3\nb,7\nc,9", 1],
  ["k,x,y\na,10,1\nb,20,2\nc,33,5\n\nONS, 2024", 6],
])("%j has a note that may be data", (content, line) =>
  expect(read(content, "2")).rejects.toThrow(new RegExp(`line ${line}: .* may be a note, or data`)),
);

test("a word under the header of a lone column does not shift a list", async () => {
  const content = "weight\npending\n3\n7";
  await expect(read(content, undefined, { shape: "list" })).rejects.toThrow(/line 2: "pending" may be a header/);
  expect(await read(content, undefined, { shape: "list", header: true })).toEqual([3, 7]);
  expect(await read("Survey\nweight\n3\n7", "weight", { shape: "list" })).toEqual([3, 7]);
});

describe("what is typed", () => {
  test.each([
    ["1,000", /write thousands without one/],
    ["1,500,2,050.5", /write thousands without one/],
    ["claims.csv#loss", /as in @claims.csv#loss/],
    ["@-", /@\/dev\/stdin/],
  ])("%s is refused", (given, message) => expect(readData("--x", given, { shape: "list" })).rejects.toThrow(message));

  test("yes and no are truths, in any case", async () => {
    const { value } = await readData("--x", "no,Yes,TRUE,0", { shape: "sample", takesTruths: true });
    expect([...value]).toEqual([0, 1, 1, 0]);
  });

  test.each([
    ["run trial.js --compare rate=1,000,2,500", /--compare: .*write thousands without one/],
    ["fit @lives.csv#t --censored @lives.csv#c", /--censored has gaps and no 0/],
  ])("%s is refused", (line, message) => {
    writeFileSync(join(cwd, "trial.js"), "(draw, { rate = 1 }) => draw.poisson({ lambda: rate })");
    writeFileSync(join(cwd, "lives.csv"), "t,c\n3,\n7,1\n19,\n11,1\n");
    const { status, stderr } = spawnSync(process.execPath, [CLI, ...line.split(" ")], { cwd, encoding: "utf8" });
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  });
});
