// The Model view gives the answer to what its page says, and loses nothing that was typed.

import { describe, expect, test } from "vitest";
import { MODELS } from "../../examples/playground/views/models.ts";
import {
  PATIENT,
  answered,
  downloaded,
  errorAt,
  field,
  figure,
  modelAt,
  press,
  settingsOf,
  type,
  usePlayground,
} from "../support/playground.js";

const open = usePlayground();

const SHIFTED = "(draw, { shift = 10 }) => shift + draw.uniform()";
const SLOW = "(draw) => { let slow = 0; for (let i = 0; i < 1e5; i++) slow += draw.normal(); return { slow }; }";

async function openModel(model, settings, options) {
  const page = await open(modelAt(model, settings), options);
  await answered(page);
  return page;
}

async function slide(page, name, value) {
  await field(page, `set-${name}`).fill(value);
  await expect.poll(() => settingsOf(page).get(`set-${name}`), PATIENT).toBe(value);
  await answered(page);
}

async function reload(page) {
  await page.reload();
  await answered(page);
}

const textIn = (page) => field(page, "model").inputValue();
const shiftShown = async (page) => Math.floor(await figure(page, "median"));
const sliders = (page) =>
  page.locator("[name^=set-]").evaluateAll((boxes) => boxes.map(({ name, value }) => `${name.slice(4)} ${value}`));

describe("sliders", () => {
  test("follow the text in every form that compiles", async () => {
    const page = await openModel(SHIFTED);
    const forms = [
      (x) => `(draw, { shift = ${x} }) => { const package = draw.uniform(); return shift + package; }`,
      (x) => `// A trial.\nfunction (draw, { "shift": by = ${x} } = {}) { return by + draw.uniform(); }`,
      (x) => `const trial = (draw, { shift = ${x} }) => shift + draw.uniform();\nexport default trial;`,
      (x) => `export function play({ shift = ${x} }) { return shift + Math.random(); }`,
      (x) =>
        `export const rules = { shift: ${x} };\nexport function play({ shift = 1 }) { return shift + Math.random(); }`,
      (x) => `export const rules = { shift: ${x} };\nexport function play() { return rules.shift + Math.random(); }`,
      (x) => `function play(shift = ${x}) { return shift + Math.random(); }\nmodule.exports = { play };`,
    ];
    for (const [i, form] of forms.entries()) {
      await type(page, form(20 + i));
      expect([await sliders(page), await shiftShown(page)], form(20 + i)).toEqual([[`shift ${20 + i}`], 20 + i]);
      await slide(page, "shift", "3");
      expect(await shiftShown(page)).toBe(3);
    }
    const calculated = [
      "(draw, { shift = 2 * 4 }) => shift + draw.uniform()",
      "export const rules = { shift: 1, ...{ shift: 8 } };\nexport const play = ({ shift = 2 }) => shift + Math.random();",
    ];
    for (const text of calculated) {
      await type(page, text);
      expect([await sliders(page), await shiftShown(page)]).toEqual([[], 8]);
    }
    expect(await page.getByText("A number gets a slider if").isVisible()).toBe(true);
  });

  test("keep their values through a typo and a reload, until their default is edited", async () => {
    const page = await openModel(SHIFTED);
    await slide(page, "shift", "3");
    await type(page, `${SHIFTED} +`);
    await reload(page);
    expect(await sliders(page)).toEqual(["shift 3"]);
    await type(page, SHIFTED.replace("10", "10 /* 0 to 50 */"));
    expect(await shiftShown(page)).toBe(3);
    await type(page, `${SHIFTED.replace("10", "12")} +`);
    await reload(page);
    await type(page, SHIFTED.replace("10", "12"));
    expect(await shiftShown(page)).toBe(12);
  });

  test("take their ends from a comment as people write it, or say that they have not", async () => {
    const rows = [
      ["2000", "1,000 to 5,000", "1000 5000"],
      ["20_000", "10_000 to 90_000", "10000 90000"],
      ["200", "$100 to $900", "100 900"],
      ["0.1", "5% to 50%", "0.05 0.5"],
      ["10", "7 to 50 %", "7 50"],
      ["-1", "the drift (−2 to 2).", "-2 2"],
      ["15", "from 10 kg to 20 kg, or so", "10 20"],
      ["1.5", "0,5 to 2,5", "0.5 2.5"],
      ["3", "1..6", "1 6"],
      ["2000", "1 000 to 1e4 a year", "1000 10000"],
      ["4", "the chance to win in 2030", "0 8"],
      ["2e6", "1 to 5 million", "1000000 5000000"],
      ["20000", "10k to 50k", "10000 50000"],
      ["900", "500 to 2k", "500 2000"],
      ["9", "1 to 5", "0 18 notice"],
      ["40", "30 s to 90 min", "0 80 notice"],
      ["3", "5 to 1", "0 6 notice"],
      ["3", "between 1 and 5", "0 6 notice"],
    ];
    const lines = rows.map(([usual, comment], i) => `x${i} = ${usual}, // ${comment}\n`);
    const page = await openModel(`(draw, {\n${lines.join("")}}) => draw.normal()`);
    const endsOf = (all) =>
      all.map(({ min, max, parentNode }) => `${min} ${max}${parentNode.querySelector(".note") ? " notice" : ""}`);
    expect(await page.locator("[type=range]").evaluateAll(endsOf)).toEqual(rows.map((row) => row[2]));
  });
});

describe("a typed model", () => {
  test("is kept through other views, even if it is left at once or the page is reloaded there", async () => {
    const page = await openModel("(draw) => 1");
    await page.locator(".cm-content").fill(SHIFTED);
    await page.getByRole("link", { name: "Explore" }).click();
    await expect.poll(() => page.url(), PATIENT).toContain("#explore?");
    await page.reload();
    await page.getByRole("link", { name: "Model" }).click();
    expect(await textIn(page)).toBe(SHIFTED);
    await page.getByRole("link", { name: "Model" }).click();
    expect(await textIn(page)).toBe(SHIFTED);
  });

  test("comes back after any number of examples, with its sliders and its pin, by a button or by Back", async () => {
    const page = await openModel(SHIFTED);
    await press(page, "Pin");
    await slide(page, "shift", "3");
    await press(page, "Queue");
    await type(page, "(draw) => 2");
    await press(page, "Retirement");
    expect(await textIn(page)).toBe(MODELS.Retirement);
    await press(page, "Your last model");
    expect(await textIn(page)).toBe("(draw) => 2");
    await press(page, "Your last model");
    expect([await textIn(page), await sliders(page)]).toEqual([SHIFTED, ["shift 3"]]);
    expect(await page.getByText("Pinned: shift 10").count()).toBe(1);
    await press(page, "Queue");
    await expect.poll(() => settingsOf(page).get("model"), PATIENT).toBe(MODELS.Queue);
    await page.goBack();
    await expect.poll(() => textIn(page), PATIENT).toBe(SHIFTED);
    expect(await sliders(page)).toEqual(["shift 3"]);
  });
});

test("nothing is offered for Enter to take where a line may end", async () => {
  const page = await openModel("(draw) => 1");
  const offered = () => page.locator(".cm-completionLabel").allTextContents();
  for (const start of ["draw.pert({ ", "draw.pert({ min: 1, ", "draw.pert({ min: 1,"]) {
    await page.locator(".cm-content").fill(start);
    // An offer that closes shows that the editor has had its say, where a wait would show nothing.
    await page.keyboard.type("mod");
    await expect.poll(offered, PATIENT).toEqual(["mode"]);
    await page.keyboard.type("e");
    await expect.poll(offered, PATIENT).toEqual([]);
    await page.keyboard.press("Backspace");
    await page.keyboard.press("Backspace");
    await page.keyboard.type("d");
    await expect.poll(offered, PATIENT).toEqual(["mode"]);
    for (let i = 0; i < 3; i++) await page.keyboard.press("Backspace");
    await expect.poll(offered, PATIENT).toEqual([]);
    await page.keyboard.press("Enter");
    expect((await textIn(page)).split("\n").map((line) => line.trim())).toEqual([start.trim(), ""]);
  }
});

describe("a pin", () => {
  const change = (page) => page.getByRole("img", { name: "Change in result from pinned" }).textContent();

  test("gives the same comparison after a reload, and at a copy of the address", async () => {
    const page = await openModel("(draw, { sd = 1 }) => draw.halfNormal({ scale: sd })");
    await press(page, "Pin");
    await slide(page, "sd", "2");
    const first = await change(page);
    const copy = await open(page.url().split("#")[1]);
    await Promise.all([reload(page), answered(copy)]);
    expect([await change(page), await change(copy)]).toEqual([first, first]);
    await press(page, "Unpin");
    await expect.poll(() => page.url(), PATIENT).not.toContain("pinned");
  });

  test("that cannot run is not blamed on the model", async () => {
    const page = await openModel(SHIFTED, { "pinned-model": "(draw) => nothing" });
    expect([await errorAt(page, "model"), await shiftShown(page)]).toEqual(["", 10]);
    expect(await page.locator(".outcomes .error").textContent()).toMatch(/pinned setting is not compared: `nothing`/);
  });

  test("of another text is in the report's foot, with what differs", async () => {
    const first = '(draw) => {\n  const x = draw.normal(); // </pre><b>"\n  return x;\n}';
    const second = first.replace("return x", "return x + 1");
    const page = await openModel(first);
    const listingsIn = (html) =>
      Array.from(
        new DOMParser().parseFromString(html, "text/html").querySelectorAll("footer pre"),
        (pre) => pre.textContent,
      );
    expect(await page.evaluate(listingsIn, await downloaded(page, "report"))).toEqual([first]);
    await press(page, "Pin");
    await type(page, second);
    expect(await page.getByText("The text has been edited since").isVisible()).toBe(true);
    const report = await downloaded(page, "report");
    expect(report).toContain("another trial than pinned");
    expect(await page.evaluate(listingsIn, report)).toEqual([
      "From line 3:\n-   return x;\n+   return x + 1;",
      first,
      second,
    ]);
  });
});

describe("a comparison", () => {
  const textsIn = (page, name) => page.getByRole("img", { name }).first().locator("text").allTextContents();

  test("shows the shares of trials with less and with more", async () => {
    const page = await openModel(SHIFTED, { "pinned-model": SHIFTED, "pinned-set-shift": 11 });
    const texts = await textsIn(page, "less or more");
    expect(texts.join("|")).toContain("now: less|now: more|all of 10,000|none of 10,000");
  });

  test("of paths whose lengths differ is of the fields in common", async () => {
    const model = MODELS["Asian option"];
    const page = await openModel(model);
    await press(page, "Pin");
    await slide(page, "months", "24");
    expect(await page.getByRole("img", { name: "Change in payoff from pinned" }).count()).toBe(1);
    for (const other of ["draw.normal()", 'draw.choice(["a", "b", null])']) {
      await type(page, `(draw) => ({ other: ${other} })`);
      expect([await errorAt(page, "model"), await page.locator(".lead h2").textContent()]).toEqual(["", "other"]);
      expect(await page.locator(".outcomes .error").textContent()).toMatch(/not compared/);
    }
  });
});

test("a program on Math.random shows its names and its missing values, on the page and in the CSV", async () => {
  const page = await openModel(`export function toss({ edge = 0.25 }) {
    const won = Math.random() < 0.5 + edge;
    return { winner: won ? "<b>Foxes" : "=Owls", lostAt: won ? null : 1 + Math.random() };
  }`);
  const [, share] = /<b>Foxes=Owls([\d.]+)%/.exec(await page.locator(".lead svg").textContent());
  expect(Math.abs(share - 75)).toBeLessThan(2);
  expect(await page.locator("article", { hasText: "lostAt" }).first().textContent()).toMatch(/(2[3-6]|7[3-6])\.?\d*%/);
  const [header, ...rows] = (await downloaded(page, "CSV")).trim().split("\n");
  expect([header, rows.filter((row) => !/^(<b>Foxes,|'=Owls,1\.\d+)$/.test(row))]).toEqual(["winner,lostAt", []]);
  expect(rows.filter((row) => row.endsWith(",")).length / 100).toBeCloseTo(Number(share), 0);
  await type(page, "function toss() { return Math.random(); }\nfor (let i = 0; i < 9; i++) console.log(toss());");
  expect(await errorAt(page, "model")).toMatch(/remove any loop of trials or console.log/);
});

test("a curve along a slider follows the others, leaves out where the model fails, and is in the address", async () => {
  const page = await openModel("(draw, { rate = 2.0, fee = 0 }) => ({ wait: fee + draw.exponential({ rate }) })");
  await field(page, "along").selectOption("rate");
  await slide(page, "fee", "10");
  await reload(page);
  expect(await page.getByRole("img", { name: "wait: mean by rate" }).count()).toBe(1);
  expect(await page.locator(".outcomes .error").textContent()).toMatch(/leaves out rate 0, where .*rate must be/);
  const meansOf = (rows) =>
    rows.map((row) => [row.cells[0], row.querySelector("[title=mean]")].map((cell) => parseFloat(cell.textContent)));
  expect(await page.locator("tbody tr").evaluateAll(meansOf)).toEqual(
    [0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4].map((rate) => [rate, expect.closeTo(10 + 1 / rate, 0.7)]),
  );
});

test("a slow CSV shows its progress, and ends on Cancel or on an edit", async () => {
  const page = await open(modelAt(SLOW, { trials: "1,000,000" }));
  const writing = page.locator(".writing");
  const files = [];
  page.on("download", (file) => files.push(file.suggestedFilename()));
  await press(page, "Stop");
  await press(page, "CSV");
  await writing.filter({ hasText: /[1-9][\d,]* of 1,000,000 trials/ }).waitFor();
  await press(page, "Cancel");
  expect(await writing.textContent()).toBe("The CSV was cancelled.");
  await press(page, "CSV");
  await page.locator(".cm-content").fill("(draw) => ({ quick: 1 })");
  await writing.filter({ hasText: "cancelled, as the model has changed" }).waitFor();
  await field(page, "trials").selectOption("10,000");
  expect(await downloaded(page, "CSV")).toBe(`quick\n${"1\n".repeat(1e4)}`);
  expect(files).toEqual(["first-10000-trials.csv"]);
});

test("a mistake is underlined at its word, with its line and advice that the page allows", async () => {
  const page = await openModel("(draw) => 1");
  const mistakes = [
    ["const total = draw.normal();\nreturn totl;", ["totl"], /^Line 3: .*did you mean `total`\?$/],
    ["return draw.normal() * rate + fee;", ["rate", "fee"], /const rate = 1\nLine 2: `fee` is not defined/],
    ["const x = pert({ min: 1, mode: 2, max: 3 });\nreturn x + 1;", ["pert"], /^Line 2: .*write draw\.pert\(/],
    ["const d = gamma({ shape: 2 });\nreturn { a: draw(d), b: normal() };", ["normal"], /^Line 3: .*draw\.normal\(/],
    ["return bernoulli({ p: 0.1 }) ? 1 : 0;", ["bernoulli"], /write draw\.bernoulli\(/],
    ["return choice([1, 2]);", ["choice"], /did you mean `draw\.choice`/],
    ["return draw.normall();", ["normall"], /did you mean `normal`/],
    ["return draw.normal({ meen: 1 });", ["meen"], /write normal\(\{ mean, sd \}\)$/],
    ["retrun draw.normal();", ["retrun"], /did you mean `return`/],
    ["return draw.normal({ sd: -1 });", ["draw.normal"], /^Line 2: .*sd must be/],
    ["return new Set([1]).size;", ["Set"], /write it with numbers, arrays/],
    ["const point = { x: draw.normal() };\nreturn point.y + 1;", [], /NaN/],
  ];
  for (const [body, words, advice] of mistakes) {
    await type(page, `(draw) => {\n${body}\n}`);
    const message = await errorAt(page, "model");
    expect(await page.locator(".cm-lintRange-error").allTextContents(), message).toEqual(words);
    expect(message).toMatch(advice);
    expect(message).not.toMatch(/params|compile\(|without compile/);
  }
  for (const [head, word] of [
    ["(draw, { rate })", "rate"],
    ["({ rate = 2 })", "{ rate = 2 }"],
  ]) {
    await type(page, `${head} => {\nconst x = Math.random();\nreturn rate * x;\n}`);
    expect((await page.locator(".cm-lintRange-error").allTextContents()).join("")).toBe(word);
    expect(await errorAt(page, "model")).toMatch(/^Line 1: .*rate = 1/);
  }
  const numbers = await page.locator(".cm-lineNumbers .cm-gutterElement:visible").allTextContents();
  expect(numbers).toEqual(["1", "2", "3", "4"]);
});

test("the main output follows the model until one is chosen", async () => {
  const returning = (fields) =>
    `(draw) => { const a = draw.normal(), b = 2 * a, total = a + b; return { ${fields} }; }`;
  const page = await openModel(returning("a, b"));
  const main = () => page.locator(".lead h2").textContent();
  await reload(page);
  await type(page, returning("a, b, total"));
  expect(await main()).toBe("total");
  await field(page, "output").selectOption("b");
  await type(page, returning("b, a, total"));
  expect(await main()).toBe("b");
});

test("a run that is stopped can be run again", async () => {
  const page = await open(modelAt(SLOW, { trials: "1,000,000" }));
  await press(page, "Stop");
  await press(page, "Run again");
  await page.locator(".status", { hasText: "Running, and showing the first" }).waitFor();
  expect(await page.locator(".lead h2").textContent()).toBe("slow");
});

test.each([
  [modelAt(SHIFTED), "Run again", "median"],
  ["explore", "Try again", "draws"],
])("a worker that does not load is not blamed on a field, and loads on the next try: %#", async (hash, retry, name) => {
  const prepare = (page) => page.route(/worker/, (route) => route.abort(), { times: 1 });
  const page = await open(hash, { prepare });
  await page.getByText("could not load").waitFor();
  expect(await page.locator("[aria-invalid]").count()).toBe(0);
  await press(page, retry);
  expect(await figure(page, name)).toBeGreaterThan(0);
  expect(await page.getByText("could not load").isVisible()).toBe(false);
});
