import * as v from "variates";
import { charts, report } from "variates/report";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { launchChromium } from "../support/browser.js";
import { HOSTILE, RESULTS, plan } from "../support/reports.js";

const options = (n = 2000) => ({ n, rng: v.createRng(1) });

const season = v.simulation(
  (draw, { edge }) => ({
    champion: draw.choice(["Wolverhampton Wanderers Reserves", "東京ヴェルディ", HOSTILE], [1 + edge, 1, 1]),
    ruinedAt: draw.uniform() < edge / 4 ? draw.poisson({ lambda: 12 }) : null,
  }),
  { edge: 1 },
);

const PAGES = {
  ...RESULTS,
  names: () => v.simulate(season, options()),
  "compared names": () => v.compare({ even: season, ahead: season.with({ edge: 2 }) }, options()),
  sweep: () => v.sweep(season, { edge: [0.5, 1, 2, 3] }, options()),
  estimate: () => v.probability(v.normal(), (z) => z > 3, options()),
};

let browser;
beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

/** The texts that reach past the edge of their picture, or lie on one another. */
function misplacedTexts() {
  return Array.from(document.querySelectorAll("svg")).flatMap((svg) => {
    const frame = svg.getBoundingClientRect();
    const boxes = Array.from(svg.querySelectorAll("text"), (text) => [text.textContent, text.getBoundingClientRect()]);
    const overlap = (a, b) =>
      Math.min(a.right, b.right) > Math.max(a.left, b.left) + 1 &&
      Math.min(a.bottom, b.bottom) > Math.max(a.top, b.top) + 3;
    return boxes
      .filter(
        ([, box]) =>
          box.left < frame.left - 1 ||
          box.right > frame.right + 1 ||
          boxes.some(([, other]) => other !== box && overlap(box, other)),
      )
      .map(([text]) => text);
  });
}

/** The cells of tables that reach past the page or their own box, or that show neither a column's head nor its name. */
function unreadableCells() {
  const isCut = (cell) => cell.getBoundingClientRect().right > innerWidth || cell.scrollWidth > cell.clientWidth + 1;
  const isNamed = (cell) =>
    cell.closest("table").tHead.checkVisibility() || getComputedStyle(cell, "::before").display === "block";
  return Array.from(document.querySelectorAll("td"))
    .filter((cell) => cell.textContent && (!cell.checkVisibility() || isCut(cell) || !isNamed(cell)))
    .map((cell) => cell.textContent);
}

test.each(Object.keys(PAGES))("the page of %s fits a phone, fetches nothing, and hides no text", async (name) => {
  const result = await PAGES[name]();
  const page = await browser.newPage({ viewport: { width: 340, height: 700 } });
  const events = [];
  for (const event of ["request", "dialog", "console"]) page.on(event, () => events.push(event));
  await page.setContent(report(result, { title: HOSTILE }));
  expect(await page.evaluate(() => [document.documentElement.scrollWidth, document.scripts.length])).toEqual([340, 0]);
  expect(await page.evaluate(misplacedTexts)).toEqual([]);
  for (const width of [340, 480, 660, 900]) {
    await page.setViewportSize({ width, height: 700 });
    expect(await page.evaluate(unreadableCells), `at ${width}`).toEqual([]);
  }
  expect(events).toEqual([]);
  const roots = await page.evaluate(
    (files) =>
      files.map(
        ({ svg }) => new DOMParser().parseFromString(svg, "image/svg+xml").querySelectorAll("parsererror").length,
      ),
    charts(result),
  );
  expect(roots.filter(Boolean)).toEqual([]);
  await page.close();
});

async function show(result, viewport = { width: 900, height: 700 }) {
  const page = await browser.newPage({ viewport });
  onTestFinished(() => page.close());
  await page.setContent(report(result));
  return page;
}

const textsIn = (page, name) => page.getByRole("img", { name }).first().locator("text").allTextContents();

describe("a fit's report", () => {
  test("names its axes, and opens with the best fit and not with warnings about others", async () => {
    const fits = v.fitAll(v.createRng(1).sample(v.gamma({ shape: 3 }), 300));
    const page = await show(fits);
    expect(fits[0].warnings).toEqual([]);
    expect(fits.flatMap(({ warnings }) => warnings).length).toBeGreaterThan(0);
    expect(await page.locator("h2, .warnings").first().textContent()).toContain(fits[0].family.info.name);
    expect(await page.locator("article .warnings").count()).toBeGreaterThan(0);
    const names = (await textsIn(page, "Quantile plot")).filter((text) => /[↑→]/.test(text));
    expect(names).toEqual([expect.stringMatching(/^↑ .*data/), expect.stringMatching(/fit.* →$/)]);
  });
});

describe("bars", () => {
  const LONG_FIGURE = /\d\.\d{7}/;

  test("of exact Sobol indices have their names, and a few digits", async () => {
    const inputs = { storm: v.bernoulli({ p: 0.5 }), flood: v.bernoulli({ p: 0.25 }), fire: v.bernoulli({ p: 0.5 }) };
    const page = await show(v.sobolIndices(inputs, (x) => x.storm + 2 * x.flood + 4 * x.fire, options(4096)));
    expect(await textsIn(page, "alone")).toEqual(expect.arrayContaining(["storm", "flood", "fire"]));
    expect((await textsIn(page, "alone")).join(" ")).toMatch(/ 80(\.\d\d?)?%/);
    expect((await page.locator("text").allTextContents()).filter((text) => LONG_FIGURE.test(text))).toEqual([]);
    expect(await page.evaluate(misplacedTexts)).toEqual([]);
  });

  test.each([100, 1e6])("of a fixed fee on about %d have their names, and a few digits", async (mean) => {
    const bill = v.simulation((draw, { fee }) => draw.normal({ mean, sd: mean / 5 }) + fee, { fee: 0 });
    const page = await show(v.compare({ free: bill, charged: bill.with({ fee: 19.99 }) }, options()));
    expect(await textsIn(page, "Change in")).toEqual(expect.arrayContaining(["charged", "19.99"]));
  });

  test.each([22, 90])("and keys and rows whose names are alike for %i letters can be told apart", async (letters) => {
    const names = ["Pumps", "Valves"].map((end) => "annualMaintenanceCostOf".repeat(4).slice(0, letters) + end);
    const inputs = Object.fromEntries(names.map((name) => [name, v.normal()]));
    const scenarios = { [names[0]]: v.normal(), [names[1]]: v.normal({ mean: 1 }) };
    const indices = await show(v.sobolIndices(inputs, (x) => x[names[0]] + 2 * x[names[1]], options(1024)));
    const comparison = await show(v.compare(scenarios, options()));
    const places = [
      await textsIn(indices, "alone"),
      await textsIn(comparison, "Histogram"),
      await comparison.locator("tbody th").allTextContents(),
      await comparison.locator("footer dt").allTextContents(),
    ];
    for (const texts of places)
      expect(
        texts
          .join()
          .match(/Pumps|Valves/g)
          .sort(),
      ).toEqual(["Pumps", "Valves"]);
    for (const page of [indices, comparison]) expect(await page.evaluate(misplacedTexts)).toEqual([]);
  });
});

describe("a figure's doubt", () => {
  test("in a posterior is its credible interval, and the run's error stands apart", async () => {
    const page = await show(await RESULTS.posterior());
    const columns = await page.locator("thead th").allTextContents();
    const at = (words) => columns.findIndex((name) => name.includes(words));
    expect([at("median"), at("credible interval")]).toEqual([1, 2]);
    expect(at("error of the run")).toBeGreaterThan(2);
    expect(await page.locator("tbody").textContent()).not.toContain("±");
  });

  test("in a simulation of a fit is its spread, and the ± is named as the run's", async () => {
    const { distribution } = v.fit(v.weibull, v.createRng(1).sample(v.weibull({ shape: 2, scale: 10 }), 30));
    const page = await show(v.simulate(distribution, options(1e4)));
    const first = page.locator("article").first();
    expect(await first.locator("dd").first().textContent()).not.toContain("±");
    expect(await first.textContent()).toMatch(/The ± is only the run.s own error/);
  });
});

/** The sheet that each heading, caption and picture starts and ends on. The sheets are columns, which break as pages do. */
function sheetsOf() {
  const [width, height] = [720, 960];
  document.body.style.cssText = `width: ${width}px; height: ${height}px; margin: 0; columns: ${width}px; column-gap: 0; column-fill: auto`;
  return Array.from(document.querySelectorAll("h1, h2, figcaption, svg, tr, main dl")).map((node) => {
    const { left, right } = node.getBoundingClientRect();
    return { tag: node.localName, first: Math.floor((left + 1) / width), last: Math.floor((right - 1) / width) };
  });
}

test.each([2, 12, 20])(
  "on paper, the titles and captions of %i scenarios stay with what they are of",
  async (count) => {
    const scenarios = Array.from({ length: count }, (_, i) => [`spend ${40 + i}`, plan.with({ spending: 40 + i })]);
    const page = await show(v.compare(Object.fromEntries(scenarios), options(500)));
    await page.emulateMedia({ media: "print" });
    const parts = await page.evaluate(sheetsOf);
    expect(parts.at(-1).last).toBeGreaterThan(0);
    expect(parts.filter(({ first, last }) => first !== last)).toEqual([]);
    expect(parts.filter(({ tag, last }, i) => /h1|h2|figcaption/.test(tag) && parts[i + 1].first !== last)).toEqual([]);
  },
);
