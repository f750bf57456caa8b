// Files as people save them give the clean file's numbers, or a message.

import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import * as v from "variates";
import { afterAll, expect, test } from "vitest";
import { readData } from "../../../../src/tools/cli/data/index.ts";
import { CLI } from "../../../support/cluster.js";

const cwd = mkdtempSync(join(tmpdir(), "variates-"));
afterAll(() => rmSync(cwd, { recursive: true }));

async function read(content, { pick, ...request } = {}) {
  writeFileSync(join(cwd, "data"), content);
  const { value } = await readData("--x", `@${join(cwd, "data")}${pick ? `#${pick}` : ""}`, {
    shape: "list",
    ...request,
  });
  return Array.from(value, (item) => (typeof item === "number" ? item : [...item]));
}

const MATRIX = { shape: "matrix" };
const PAIR = [
  [1, 0.8],
  [0.8, 1],
];

test.each([
  ["1,200", [1, 200]],
  ["1, 2 3\t4", [1, 2, 3, 4]],
  ["1.234\n2.345\n", [1.234, 2.345]],
  ["1, 2,\n3, 4", [1, 2, 3, 4]],
  ["1 2 3 4 5\n6 7", [1, 2, 3, 4, 5, 6, 7], { pick: "all" }],
  ["  1\n 22\n\n\n", [1, 22]],
  ["5\n\n2", [5, 2], { shape: "sample" }],
  ["5\n\n2\n\n3\n\n", [5, 2, 3]],
  ["[1, 2]", [1, 2]],
  ["1.5,\n2,\n", [1.5, 2]],
  ["1 0.8\n0.8 1", PAIR, MATRIX],
  ["1 0 0 1 1 0\n0 1 1", [1, 0, 0, 1, 1, 0, 0, 1, 1], { ...MATRIX, pick: "all" }],
  ["1\n0.8\n0.8\n1", [1, 0.8, 0.8, 1], MATRIX],
  ["weight\n5\n2", [5, 2]],
  ["Losses in 2024, by site\n\nsite,loss\nnorth,5\n\nsouth,2\n,\n,\n", [5, 2]],
  ['"site";"loss"\r"a;b";"0,25"\r"c\nd";1.234,5', [0.25, 1234.5]],
  ["sep=|\na|b\nx|1\ny|2", [1, 2]],
  ["share\n0,25\n0,75", [0.25, 0.75]],
  ["0,25\n1\n0,5", [0.25, 1, 0.5]],
  ["0,25;0,75", [0.25, 0.75]],
  ["0,25\t0,75", [0.25, 0.75]],
  ["0,25 0,75", [0.25, 0.75], { decimal: "comma" }],
  ["1,5\n2,5", [1.5, 2.5], { decimal: "comma" }],
  ["1,5\n2,5", [5, 5], { pick: "2" }],
  ["1 200\n3 400", [1200, 3400], { separator: "none" }],
  ["amount\n1 200\n3 400", [1200, 3400]],
  ["1\u202f200\n3\u00a0400,5", [1200, 3400.5]],
  ['x\n"1,200"\n"3,400.5"', [1200, 3400.5]],
  ["x\n1,200\n3,400", [1200, 3400], { decimal: "point" }],
  ["x\n$1'200.5\n(3)\n−2\n1,23,456", [1200.5, -3, -2, 123456]],
  ["x\n25%\n0\n7.5 %", [0.25, 0, 0.075]],
  ["date,close\n2024-01-02,5\n2024-01-03,2", [5, 2]],
  ["02.01.2024;5\n03.01.2024;2", [5, 2]],
  ["year\tloss\n2021\t10\n2022\t12", [10, 12]],
  [",0\n0,5\n1,2\n2,7", [5, 2, 7]],
  ['"x"\n"1" 5\n"2" 2', [5, 2]],
  ["a,b,c\n5,2,7", [5, 2, 7]],
  ["# made today\nx\n1\n# a remark\n2\n\nSource: a survey", [1, 2]],
  ["a,b\n1,2\n3,4", [2, 4], { pick: "B" }],
  ["a,b\n1,2\n3,4", [1, 2, 3, 4], { pick: "all" }],
  ["a,b#2\n1,2\n3,4", [2, 4], { pick: "b#2" }],
  ["2024\n5\n2", [5, 2], { header: true }],
  ["site,2020,2021\na,5,6\nb,2,9", [6, 9], { pick: "2021" }],
  ['[{"a": 1, "b": 2}, {"a": 3, "b": 4}]', [2, 4], { pick: "b" }],
  ['{"a": [1, 2]}', [1, 2], { pick: "a" }],
  ["1,0.8\n0.8,1", PAIR, MATRIX],
  [",a,b\na,1,0.8\nb,0.8,1", PAIR, MATRIX],
  [",0,1\n0,1,0.8\n1,0.8,1", PAIR, MATRIX],
  ["     a   b\na  1.0 0.8\nb  0.8 1.0", PAIR, MATRIX],
  ["a;b\n1;0,8\n0,8;1", PAIR, MATRIX],
  ["Weights\n\n1\n2", [1, 2], { header: false }],
  ["2024 report\n\nw\n5\n7\n9", [5, 7, 9]],
  ["Station,123\nYear,2024\n\nsite,w\na,5\nb,7\nc,9", [5, 7, 9]],
  ["Station,123\nsite,w\na,5\nb,7", [5, 7], { pick: "w" }],
  ["month,w\nJan 2020,5\nFeb 2020,7", [5, 7]],
  ["a\u00a0\u00a0b\n1\u00a0\u00a02\n3\u00a0\u00a05", [2, 5], { pick: "b" }],
  ["w\n１２．５\n3", [12.5, 3]],
  ["w\nInfinity\n2\n3\n4", [Infinity, 2, 3, 4]],
  ["when,a,b\n2024-01-02,5,7", [5, 7]],
  ["1,2", [[1, 2]], { shape: "rows" }],
])("%j is read", (content, expected, request) => expect(read(content, request)).resolves.toEqual(expected));

test.each([
  ["2021\t10\n2022\t12", /2 columns of numbers \(1, 2\); pick one by @FILE#NAME or @FILE#1/],
  ["a,b\n1,2\n3,4", /\(1 "a", 2 "b"\)/],
  ["0,25 0,75", /line 1: .*--decimal comma/],
  ["1,5\n2,5", /"1,5", which is one number or 2 columns; .*--decimal comma/],
  ["1 200\n3 400", /"1 200", .*--separator none/],
  ["5\t\t2", /line 1, column 2, is blank/],
  ["5,,2", /line 1, column 2, is blank/],
  ["5\n\n2", /line 2 is blank/],
  ["5\n1\n\n2", /line 3 is blank/],
  ["a,5\nb,\nc,2", /line 2, column 2, is blank/],
  ["k,w\na,\nb,1\nc,2", /line 2, column 2 "w", is blank/],
  ["NA\n1\n2", /line 1 has "NA"/],
  ["w\n1\n#N/A\n2", /line 3 has "#N\/A"/],
  ["a,b\n1,x\n2,3\n4,5", /line 2, column 2 "b", has "x"/, { pick: "b" }],
  ["1\n2\n\nthree\n4", /line 4: "three" is not a number/],
  ['x\n"1,200"\n"3,400"', /line 2: "1,200" may be 1200 or 1.2; give --decimal/],
  ["k;x\na;1.200\nb;3.400", /line 2: "1.200" may be 1.2 or 1200/],
  ["k;x\na;1,5\nb;3.5", /line 3.*"3.5".*--decimal/],
  ["k,w\na,1\nb,2,500\nc,3\nd,4", /line 3 has 3 cells/],
  ['k,w\na,1\n"b,2\nc,3', /line 3: a quote is not closed/],
  ["site,2020,2021\na,5,7\nb,2,9", /line 1: .*--header or --no-header/, { pick: "2" }],
  ["a,b\n1,2\n3,4", /no column "c"; it has 1 "a", 2 "b"/, { pick: "c" }],
  ["1\n0.8,1", /blank/, MATRIX],
  ["", /holds no numbers/],
  ["k,w\na,about 5\nb,1\nc,2", /line 2: "a,about 5" has words in place of numbers/],
  ["#DIV/0!\n1\n2", /line 1 has "#DIV/],
  ["1.5 kg\n1\n2", /line 1/],
  ["1 2 3 4 5\n6 7", /5 columns of numbers.*@FILE#all/],
  ["1\t2\t\n3\t4\t", /2 columns of numbers/],
  ["1,200, 1,350", /inside numbers, or between them/],
  ["w\n\n1\n2", /line 2 is blank, and may be the first value.*--no-header/],
  ['w\n""\n1\n2', /line 2 is blank/],
  ['w\n1\n2\n""', /line 4 is blank/],
  ["k,w\n2024-01-01,MM\n2024-01-02,1\n2024-01-03,2", /line 2: .*--missing MARK.*--header/],
  ["k,w\nSmith, J,5\nLee,7\nKim,8", /line 2/],
  ["k,w,note\na,1,200,late\nb,7,x\nc,8,y", /line 2 has 4 cells/, { pick: "w" }],
  ["a,b\n1,2\n\nc,d\n5,6\n7,8\n9,9", /line 4: "c,d" is not a number/, { pick: "2" }],
  ["Jan 2020,5\nFeb 2020,7", /--separator comma or --separator space/],
  ["time,status\n5,1\n8,0", /2 columns of numbers/],
  ["NA,5,2", /column 1, has "NA"/],
  ["5,2,x", /column 3, has "x"/],
  ["// weights\n[1, 2, 3]", /not valid JSON/],
  ["[1, 2", /not valid JSON/],
  ["PK\x03\x04", /save its data as CSV/],
])("%j gets a message", (content, message, request) => expect(read(content, request)).rejects.toThrow(message));

test("any list, saved in any usual way, reads back", async () => {
  const ENCODINGS = [
    (text) => Buffer.from(text),
    (text) => Buffer.from(`\ufeff${text}`),
    (text) => Buffer.from(text, "latin1"),
    (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    (text) => Buffer.from(text, "utf16le"),
  ];
  const style = fc.record({
    separator: fc.constantFrom(",", ";", "\t", "|"),
    end: fc.constantFrom("\n", "\r\n", "\r"),
    encode: fc.constantFrom(...ENCODINGS),
    locale: fc.constantFrom("en-US", "de-DE"),
    label: fc.constantFrom(
      undefined,
      (i) => `site ${i}`,
      (i) => `2024-03-1${i}`,
      (i) => `${i}`,
    ),
    ...Object.fromEntries(["grouping", "quotes", "title", "trailing"].map((name) => [name, fc.boolean()])),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.integer({ min: -9e8, max: 9e8 }), { minLength: 2, maxLength: 9 }),
      style,
      async (cents, { separator, end, encode, locale, label, grouping, quotes, title, trailing }) => {
        const values = cents.map((each) => each / 100 + 0),
          rows = [
            ["", "Größe"],
            ...values.map((x, i) => [
              label?.(i),
              x.toLocaleString(locale, { useGrouping: grouping, minimumFractionDigits: 2 }),
            ]),
          ];
        const lines = rows.map((row) =>
          row
            .slice(label ? 0 : 1)
            .map((cell) => (quotes || cell.includes(separator) ? `"${cell}"` : cell))
            .join(separator),
        );
        const text = [
          ...(title ? ["Report for 2024", ""] : []),
          ...lines,
          ...(trailing ? [label ? separator : "", ""] : []),
        ].join(end);
        expect([await read(encode(text)), await read(encode(text), { pick: "größe" })]).toEqual([values, values]);
      },
    ),
    { seed: 1, numRuns: 1500 },
  );
});

test("any text gives numbers, or a message of the reader's own", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.string({ unit: fc.constantFrom(...'012,,.; \t\n\n"a#-'), maxLength: 24 }),
      fc.constantFrom("list", "matrix", "rows"),
      async (text, shape) => {
        try {
          expect((await read(text, { shape })).flat().some(Number.isNaN)).toBe(false);
        } catch (error) {
          expect([error.cause?.constructor, error.message]).toEqual([
            Error,
            expect.stringMatching(/: (line \d|item \d|column \d|it )/),
          ]);
        }
      },
    ),
    { seed: 1, numRuns: 3000, includeErrorInReport: true },
  );
});

test("a long file keeps every value, and counts its lines", async () => {
  const values = v.createRng(1).sample(v.normal(), 1.5e5),
    text = `k,x\n${Array.from(values, (x, i) => `"a\n${i}",${x}`).join("\n")}`;
  expect(await read(text)).toEqual([...values]);
  await expect(read(`${text}\nb,oops`)).rejects.toThrow(/line 300002, column 2/);
});

const command = (line) => execFileSync(process.execPath, [CLI, ...line.split(" ")], { cwd, encoding: "utf8" });

test.each(["npy", "csv"])("the command reads its own %s, and says what it read", async (ending) => {
  command(`uniformBox --min 0,5 --max 1,6 -n 1200 --seed 1 --out own.${ending}`);
  expect(
    (await readData("--x", `@${join(cwd, `own.${ending}`)}`, { shape: "rows" })).value.flatMap((row) => [...row]),
  ).toEqual([...v.createRng(1).sample(v.uniformBox({ min: [0, 5], max: [1, 6] }), 1200)]);
  expect(command(`empirical --data @own.${ending}#2 -n 9`)).toMatch(
    new RegExp(`^read +--data: 1,200 values from column 2 of "own.${ending}"\\n[^]*\\nmin +5\\.`),
  );
});

test("an .npy of big-endian integers in Fortran's order", async () => {
  const header = "{'descr': '>i2', 'fortran_order': True, 'shape': (2, 2), }\n",
    bytes = Buffer.from(
      `\x93NUMPY\x01\x00${String.fromCharCode(header.length, 0)}${header}\0\x01\0\x02\0\x03\xff\xff`,
      "latin1",
    );
  expect(await read(bytes, MATRIX)).toEqual([
    [1, 3],
    [2, -1],
  ]);
  await expect(read(bytes.subarray(0, -1), MATRIX)).rejects.toThrow(/cut short/);
});

test("`run` reads its data the same way", () => {
  writeFileSync(join(cwd, "sizes.csv"), "day;size\nMo;1,5\nTu;1,5\n");
  writeFileSync(join(cwd, "trial.js"), "(draw, { sizes = [1] }) => draw.choice(sizes)");
  expect(command("run trial.js --set sizes=@sizes.csv -n 9")).toMatch(
    /^read +--set sizes: 2 values from column 2 "size" of "sizes.csv"\n[^]*\nresult +1\.5 /,
  );
});

test("a file past the limit is refused before it is read", () => {
  writeFileSync(join(cwd, "huge"), "");
  truncateSync(join(cwd, "huge"), 3e8);
  const { status, stderr } = spawnSync(process.execPath, [CLI, "empirical", "--data", "@huge"], {
    cwd,
    encoding: "utf8",
  });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/at most 250 MB/)]);
});
