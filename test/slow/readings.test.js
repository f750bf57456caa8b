// A file gives the numbers that were written, or an error that says how to choose between its readings.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { csvHeader } from "../../src/tools/cli/csv.ts";
import { readData } from "../../src/tools/cli/data/index.ts";
import { isModule } from "../../src/tools/cli/modules.ts";
import { DEFAULT_WRITERS, OTHER_WRITERS, tables } from "../support/tables.js";

const folder = mkdtempSync(join(tmpdir(), "variates-")),
  file = join(folder, "data");
afterAll(() => rmSync(folder, { recursive: true }));

async function read(content, pick, flags) {
  writeFileSync(file, content);
  const { value, notes } = await readData("--x", `@${file}${pick ? `#${pick}` : ""}`, { shape: "sample", ...flags });
  return { values: Array.from(value, (x) => (x.length ? [...x] : x)), notes: notes.join("\n") };
}

const MONTHLY = `# Monthly means, in parts per million
#
#            decimal     monthly    de-season  #days  st.dev  unc. of
#             date       average     alized          of days  mon mean
 1990    3   1990.2027      355.70      354.43     28    0.49    0.19
 1990    4   1990.2877      357.45      355.16     30    0.53    0.18
`;
const SHORT = "date,loss\n2024-01-01,10,7\n2024-01-02,20,8";

test.each([
  ['"loss" "year"\n"3" 10 2001\n"7" 20 2002', "loss", [10, 20]],
  ['"","loss"\n"3",10\n"7",20', undefined, [10, 20]],
  [",loss\n12,1.5\n4,2.5", undefined, [1.5, 2.5]],
  ["loss year\na 10 2001\nb 20 2002", "loss", [10, 20]],
  [SHORT, "loss", [10, 20], { rowNames: false }],
  [SHORT, "loss", [7, 8], { rowNames: true }],
  [
    "a,b\na,1,0.8\nb,0.8,1",
    undefined,
    [
      [1, 0.8],
      [0.8, 1],
    ],
    { shape: "matrix" },
  ],
  ["a    b    c\n1.5  2.5  3.5\n4.5       6.5", "b", [2.5]],
  ["a    b    c\n1.5  2.5  3.5\n4.5       6.5", "c", [3.5, 6.5]],
  ["a    b    c\n1.5  2.5  3.5\n     5.5  6.5", "a", [1.5]],
  ["a b c\n1.5 2.5 3.5\n4.25  6.5", "c", [3.5, 6.5]],
  ["city loss rate\nNew York 5 0.5\nRome 7 0.25", "loss", [5, 7]],
  ["# x y\n1.000e+00 2.000e+00\n3.000e+00 4.000e+00", "x", [1, 3]],
  [MONTHLY, "average", [355.7, 357.45]],
  ["% Made in 2015, from 12 sites\n% year rise\n1990 0.5\n1991 0.25", "rise", [0.5, 0.25]],
  [MONTHLY, "date", [1990.2027, 1990.2877]],
  [MONTHLY, "mon mean", [0.19, 0.18]],
  ["Country,2020\nA,1.5\nB,3.5", undefined, [1.5, 3.5], { header: true }],
  ["Country,2020\nA,1.5\nB,3.5", "2020", [1.5, 3.5]],
  ['"Country","2020"\n"A",1.5\n"B",3.5', undefined, [1.5, 3.5]],
  ["name,loss,2020\nA,1,2\nB,3,4", "3", [2, 4]],
  ["A,2000\nB,1500\nC,3000", undefined, [2000, 1500, 3000], { header: false }],
  ["2000\n1500\n3000", undefined, [2000, 1500, 3000]],
  ["x\n1.5\n2.5\n;", undefined, [1.5, 2.5]],
  ["x\n1.5\n2.5\n,,\n", undefined, [1.5, 2.5], { shape: "list" }],
  ["item,loss\nA,500\n#,300", undefined, [500, 300]],
  ["grade,n\nPoor,5\nAverage,12\nGood,3", undefined, [5, 12, 3], { totals: false }],
  ["0.25\n0.25\n0.5", undefined, [0.25, 0.25, 0.5]],
])("%j, column %s, is read", async (content, pick, values, flags) =>
  expect((await read(content, pick, flags)).values).toEqual(values),
);

test.each([
  [SHORT, "loss", /line 1 has one name too few.*; give --row-names or --no-row-names/],
  ["id,loss\n1,10,7\n2,20,8", "loss", /--row-names or --no-row-names/],
  ["Country,2020\nA,1.5\nB,3.5", undefined, /"Country,2020" may be a header, or data; give --header or/],
  ["Emissions\nCountry,2020\nA,1.5\nB,3.5", undefined, /--header or --no-header/],
  ["0\n1.5\n3.0", undefined, /--header or --no-header/],
  ["fiscal year loss\n2001 5\n2002 6", "year", /no column "year"; it has 1, 2/],
  ["a  b  c\n100.5  2  3\n4  6\n7  80000.5  9", "b", /line 3 has 2 of 3 cells.*--separator space/],
  ["1 2 3 4 6\n6   8 9 1\n1 2 3 4 5", undefined, /5 columns of numbers/],
])("%j, column %s, is refused", (content, pick, message) => expect(read(content, pick)).rejects.toThrow(message));

test.each([
  ["item,loss\nA,500\nB,400\nTotal claims,900", [500, 400], /skipped 1 row of totals$/],
  ["item,loss\nAll items,900\nA,500\nB,400", [500, 400], /skipped 1 row of totals$/],
  ["item,loss\nA,500\nB,400\nSum,900\nAverage,450", [500, 400], /skipped 2 rows of totals$/],
  ["k,x\na,1\nb,2\nSubtotal A,3\nc,4\nd,5\nSubtotal B,9\nTotal,12", [1, 2, 4, 5], /skipped 3 rows of totals$/],
  ["x\nNA\n1\n.\n\n2\n#N/A", [1, 2], /2 values from .*; skipped 4 missing values$/],
  ["[1, null, 2]", [1, 2], /skipped 1 missing value$/],
  [
    "Title\nk,x\n# b,4\na,1\n# c,3\n\nd,2\n\nSource: us",
    [1, 2],
    /2 lines above the table, 1 comment, 1 blank row, 1 line below/,
  ],
])("%j says what was passed over", (content, values, notes) =>
  expect(read(content)).resolves.toEqual({ values, notes: expect.stringMatching(notes) }),
);

test.each(["w\n1\nNA\n2", "w\n1\n.\n2", "k,w\na,1\nb,\nc,2"])("a gap in weights is an error: %j", (content) =>
  expect(read(content, undefined, { shape: "list" })).rejects.toThrow(/line 3/),
);

test("a gap far past the lines that show the layout is placed too", async () => {
  const text = `   a    b    c\n${" 1.5  2.5  3.5\n".repeat(6000)} 4.5       6.5\n`;
  expect([(await read(text, "b")).values.length, (await read(text, "c")).values.at(-1)]).toEqual([6000, 6.5]);
});

describe("a random table", () => {
  async function check(write, isByName, mayRefuse) {
    let refused = 0;
    await fc.assert(
      fc.asyncProperty(tables, fc.nat(5), async (table, place) => {
        const j = place % table.names.length,
          pick = isByName ? table.names[j] : table.names.length > 1 ? `${j + (table.labels ? 2 : 1)}` : undefined,
          text = write(table);
        // These are numbers with decimal commas, whatever was meant.
        fc.pre(!/^[^,\n]*\n\d+,\d+\n/.test(text));
        // Nothing tells a year from the numbers below it, if they are of its size and nothing else is there.
        fc.pre(isByName || !/^\s*2015\n(.*\n)*\s*[1-4]\d{3}\n/.test(text));
        let got;
        try {
          got = await read(text, pick);
        } catch (error) {
          if (mayRefuse && /; (give --|pick |write NA)/.test(error.message)) return void refused++;
          throw new Error(`${error.message}, for #${pick} of\n${text}`, { cause: error });
        }
        expect(got.values, `#${pick} of\n${text}`).toEqual(table.rows.flatMap((row) => row[j] ?? []));
      }),
      { seed: 1, numRuns: Number(process.env.TABLES ?? 150), includeErrorInReport: true },
    );
    return refused / Number(process.env.TABLES ?? 150);
  }

  test.each(Object.entries(DEFAULT_WRITERS))("from %s is read by its names", async (_, write) =>
    expect(await check(write, true, false)).toBe(0),
  );
  test.each(Object.entries({ ...DEFAULT_WRITERS, ...OTHER_WRITERS }))(
    "from %s is read or refused",
    async (_, write) => {
      for (const isByName of [true, false]) expect(await check(write, isByName, true)).toBeLessThan(0.5);
    },
  );
});

test.each([
  ["(draw) => ({ exports: draw.normal() })", false],
  ["(draw) => { module.exports = 1; }", false],
  ["// export default\n(draw) => draw.uniform(", false],
  ["const exports = 2;\n(draw) => exports", false],
  ["export default (v) => v.normal();", true],
  ["const a = 1; export { a as default };", true],
  ["module.exports = (v) => v.normal();", true],
  ["(() => { exports.model = 1; })();", true],
  ["const a: number = 1;\nexport default a;", true],
])("%j is a module: %s", (text, expected) => expect(isModule(text)).toBe(expected));

test("a name with a formula and a line end stays text", () =>
  expect(csvHeader(["=1+1\nx", " @a", "b"])).toBe(`"'=1+1\nx",' @a,b\n`));
