// Totals, units, gaps and encodings: each is read by a rule, or is refused with the flag that settles it.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readData } from "../../../../src/tools/cli/data/index.ts";
import { readSetting } from "../../../../src/tools/cli/settings.ts";
import { emptyFolder } from "../../../support/docs.js";

const file = join(emptyFolder("cells"), "data");

async function read(content, { pick, ...request } = {}) {
  writeFileSync(file, content);
  const { value, notes } = await readData("--x", `@${file}${pick ? `#${pick}` : ""}`, { shape: "sample", ...request });
  return { values: Array.from(value), note: notes.join() };
}
const valuesOf = async (content, request) => (await read(content, request)).values;

describe("totals", () => {
  test.each([
    [
      "firm,sales\nShell,380\nTotal,263\nEni,132",
      /line 3, "Total", is named like a total/,
      [380, 132],
      [380, 263, 132],
    ],
    ["1200\n345\n600\n2145", /line 4 is the sum of the values above it/, [1200, 345, 600], [1200, 345, 600, 2145]],
    ["k,x\na,30\nb,25\nAll regions,70", /line 4, "All regions"/, [30, 25], [30, 25, 70]],
    ["x,k\n30,a\n25,b\n70,Sum", /line 4, "Sum"/, [30, 25], [30, 25, 70]],
    ["k,x\na,31\nb,25\n,56\nc,9", /line 4 is the sum/, [31, 25, 9], [31, 25, 56, 9]],
    ["x\n0.2\n0.3\n0.5\n\n1", /line 6 is the sum/, [0.2, 0.3, 0.5], [0.2, 0.3, 0.5, 1]],
    ['[{"k":"a","x":4},{"k":"b","x":5},{"k":"Total","x":7}]', /item 3, "Total"/, [4, 5], [4, 5, 7]],
  ])("%j is in doubt", async (content, message, without, all) => {
    await expect(read(content)).rejects.toThrow(message);
    await expect(read(content)).rejects.toThrow(/--totals to skip it, or --no-totals/);
    expect(await read(content, { totals: true })).toEqual({
      values: without,
      note: expect.stringMatching(/1 row of totals/),
    });
    expect(await valuesOf(content, { totals: false })).toEqual(all);
  });

  test("a row is skipped if its label and its value agree, unless --no-totals is given", async () => {
    expect(await valuesOf("k,x\na,30\nb,25\nTotal,55")).toEqual([30, 25]);
    expect(await valuesOf("k,x\na,30\nb,25\nTotal,55", { totals: false })).toEqual([30, 25, 55]);
    expect(await valuesOf("k,x\na,3\nb,-3\nTotal,0")).toEqual([3, -3]);
  });

  test("a sum by chance is data", async () => {
    for (const values of [
      [1, 2, 3],
      [0, 0, 1, 1],
      [0.25, 0.25, 0.5],
    ])
      expect(await valuesOf(values.join("\n"))).toEqual(values);
  });
});

describe("units", () => {
  test.each([
    ["loss\n900000\n750000\n1.2 million", "900000", "1.2 million"],
    ["loss\n1.2M\n750000", "1.2M", "750000"],
    ["wait\n30 s\n2 min", "30 s", "2 min"],
    ["wait time\n30 s\n2 min", "30 s", "2 min"],
    ["30ms\n2m", "30ms", "2m"],
    ["k,x\na,$100\nb,¥15000", "$100", "¥15000"],
    ["x\n$100\n200\nUS$5", "$100", "US$5"],
    ["x\nUSD 100\nEUR 200", "USD 100", "EUR 200"],
    ["x\n12%\n15", "12%", "15"],
    ['["5 kg", 7]', "5 kg", "7"],
  ])("%j names the two cells", async (content, first, second) => {
    const { message } = await read(content).catch((error) => error);
    expect(message.match(/has "[^"]*"|units differ/g)).toEqual([`has "${first}"`, `has "${second}"`, "units differ"]);
  });

  test.each([
    ["wait\n30 s\n0\n45s", [30, 0, 45], /in "s"/],
    ["k;x\na;1 day\nb;2,5 days", [1, 2.5], /in "day"/],
    ["x\n$1.2M\n$3M", [1.2, 3], /in "\$ M"/],
    ["x\n1 200,5 €\n30 €", [1200.5, 30], /in "€"/],
  ])("%j has one throughout", async (content, values, note) =>
    expect(await read(content)).toEqual({ values, note: expect.stringMatching(note) }),
  );

  test("a unit is not taken for a column of its own", () =>
    expect(read("name wait\na 30 s\nb 2 min")).rejects.toThrow(/one name too few/));
});

test.each([
  ["site\tpeak\n15s\t8s\n01594440\t3640\n01594440\t3800", "peak"],
  ["# A gauge\n#\nagency\tpeak\tcode\n5s\t8n\t10d\nUSGS\t3640\t\nUSGS\t3800\t2", "2"],
  ["date,peak\n,m3/s\n2024-01-01,3640\n2024-01-02,3800", "peak"],
  ["date,peak\nYYYY-MM-DD,(m³/s)\n2024-01-01,3640\n2024-01-02,3800"],
  ["| site | peak |\n|:---|---:|\n| a | 3640 |\n| b | 3800 |", "peak"],
])("the row under the header of %j is skipped and counted", async (content, pick) =>
  expect(await read(content, { pick })).toEqual({
    values: [3640, 3800],
    note: expect.stringMatching(/"peak".*1 row under the header/),
  }),
);

describe("gaps", () => {
  const around = (mark) => `k,x\na,3\nb,${mark}\nc,4.5\nd,6`;

  test.each(["*", "******", "NA", ".", "null", "#N/A", ""])("%j is one", async (mark) =>
    expect(await read(around(mark))).toEqual({ values: [3, 4.5, 6], note: expect.stringMatching(/1 missing value/) }),
  );

  test.each(["MM", "nil", "None", "-", "–", "-999", "-99.99", "9999"])("%j needs --missing", async (mark) => {
    await expect(read(around(mark))).rejects.toThrow(new RegExp(`--missing "?${mark}`));
    expect(await valuesOf(around(mark), { missing: ["other", mark] })).toEqual([3, 4.5, 6]);
    await expect(read(around(mark), { missing: [mark], shape: "list" })).rejects.toThrow(/line 3.*shift/);
  });

  test("a number is a mark however it is written, and is data with --no-missing or among its like", async () => {
    expect(await valuesOf(around("−999.0"), { missing: ["-999"] })).toEqual([3, 4.5, 6]);
    await expect(read(around("−999"))).rejects.toThrow(/--no-missing/);
    await expect(read("[3, -999, 5]")).rejects.toThrow(/--missing -999/);
    expect(await valuesOf(around("-999"), { standIns: false })).toEqual([3, -999, 4.5, 6]);
    expect(await valuesOf("-700\n-999\n5")).toEqual([-700, -999, 5]);
  });

  test("a table gives the same as CSV and as JSON", () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.option(fc.integer({ min: 1000, max: 1700 }), { freq: 4 }), { minLength: 1, maxLength: 8 }),
        fc.boolean(),
        async (rest, asText) => {
          const cells = [1234, ...rest];
          const records = cells.map((x) => ({ site: "a", x: asText && x !== null ? String(x) : x }));
          for (const content of [JSON.stringify(records), `site,x\n${cells.map((x) => `a,${x ?? ""}`).join("\n")}`])
            expect(await valuesOf(content, { pick: "x" })).toEqual(cells.filter((x) => x !== null));
        },
      ),
      { seed: 1, numRuns: 50 },
    ));
});

describe("--set", () => {
  async function set(json, pick, own) {
    writeFileSync(file, json);
    return (await readSetting("--set", ["x", `@${file}${pick}`], { x: own }, {})).value;
  }

  test.each([
    ['[{"loss":"120"},{"loss":"80"}]', "#loss", [1], [120, 80]],
    ['[{"loss":"120"},{"loss":"80"}]', "#loss", undefined, [120, 80]],
    ['{"loss":["120", 80]}', "#loss", [], [120, 80]],
    ['[["1","2"],[3]]', "", [[0]], [[1, 2], [3]]],
    ['[{"loss":"120","zip":"02134"}]', "", [{ loss: 1, zip: "" }], [{ loss: 120, zip: "02134" }]],
    ['[{"zip":"02134"},{"zip":"10001"}]', "#zip", ["a"], ["02134", "10001"]],
    ['[{"name":"a"},{"name":"b"}]', "#name", undefined, ["a", "b"]],
    ["[true, false]", "", [false], [true, false]],
  ])("%s%s, for %j", async (json, pick, own, expected) => expect(await set(json, pick, own)).toEqual(expected));

  test.each([
    ['[{"loss":120},{"loss":null}]', "#loss", [1], /item 2 has "null", and a gap/],
    ['[{"loss":120},{"cost":3}]', "#loss", undefined, /item 2, column 1 "loss", is blank/],
    ["[1, null]", "", [], /item 2 has "null"/],
    ["[[1, null]]", "", [[0]], /x\[0\]\[1\] must be a number, got null/],
    ['{"rate":"high"}', "", { rate: 1 }, /x\.rate must be a number, got text/],
  ])("%s%s is refused for %j", (json, pick, own, message) => expect(set(json, pick, own)).rejects.toThrow(message));
});

describe("encodings", () => {
  test("Windows-1252 has its own letters", async () => {
    const bytes = Buffer.from("n;c\x9cur\n1;5 \x80\n2;\x967 \x80\n", "latin1");
    expect(await valuesOf(bytes, { pick: "cœur" })).toEqual([5, -7]);
  });

  test.each(["BMI", "MZ", "ID3"])("a header of %s is no sign of another format", async (name) =>
    expect(await valuesOf(`${name},é\n21,5\n25,7`, { pick: "é" })).toEqual([5, 7]),
  );

  test("UTF-8 may start far into a file", async () =>
    expect((await valuesOf(`x\n${"1.5\n".repeat(6e4)}€7\n`)).at(-1)).toBe(7));

  test.each(["loss\n100\n2\x000\n3\n", "loss\n100\n2\x000\n34\n", "1\x00\n22\n333\n4444\n"])(
    "one NUL is an error: %j",
    (content) => expect(read(content)).rejects.toThrow(/NUL/),
  );
});

describe("an .npy", () => {
  function npy(shape, count) {
    const header = `{'descr': '<i1', 'fortran_order': False, 'shape': ${shape}, }\n`;
    return Buffer.from(
      `\x93NUMPY\x01\x00${String.fromCharCode(header.length, 0)}${header}${"\x07".repeat(count)}`,
      "latin1",
    );
  }

  test.each([
    ["(5L,)", 5],
    ["(1L, 3L)", 3],
    ["()", 1],
  ])("of the shape %s is read whole", async (shape, count) =>
    expect(await valuesOf(npy(shape, count))).toEqual(Array(count).fill(7)),
  );

  test.each([
    ["[5]", 5, /one or two axes/],
    ["(2, 2, 2)", 8, /one or two axes/],
    ["(4,)", 5, /more than the 4 values/],
    ["(50000000,)", 5, /40 million cells/],
  ])("of the shape %s is refused", (shape, count, message) => expect(read(npy(shape, count))).rejects.toThrow(message));
});
