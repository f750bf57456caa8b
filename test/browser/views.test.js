// What Explore shows is so, and every view can be used in a small window and with the keyboard alone.

import * as v from "variates";
import { describe, expect, test } from "vitest";
import { STARTS } from "../../examples/playground/views/starts.ts";
import { PATIENT, answered, errorAt, field, figure, modelAt, usePlayground } from "../support/playground.js";

const open = usePlayground();

/** The distribution that the code on the page makes. */
async function distributionShown(page) {
  const code = await page.locator("pre").textContent();
  const [, names, call] = /import \{ (.*) \}[^]*const distribution = (.*);/.exec(code);
  return new Function(`{ ${names} }`, `return ${call};`)(v);
}

describe("Explore", () => {
  test("shows code that runs, for every distribution and with a method", async () => {
    const page = await open("explore");
    for (const name of Object.keys(STARTS)) {
      await field(page, "distribution").selectOption(name);
      expect((await distributionShown(page)).toJSON().distribution).toBe(name);
    }
    await field(page, "method").selectOption("inversion");
    expect(String(await distributionShown(page))).toMatch(/^empirical\(\[3, 1.*method: "inversion"/);
  });

  /** A chart is a canvas, so the page keeps the last columns that a worker has sent for one. */
  function keepColumns() {
    globalThis.Worker = class extends Worker {
      constructor(...args) {
        super(...args);
        this.addEventListener("message", ({ data }) => (globalThis.columns = data.step?.columns ?? globalThis.columns));
      }
    };
  }

  test.each([
    "2.1, 3.4, 1.7, 5.9, 4.4, 2.8, 3.3, 6.1, 0.9, 4.7, 3.9, 2.2, 5.2, 1.1, 3.35",
    "1, 2.5, 2.75, 4",
    "1200, 1350, 1351",
  ])("gives each of %s its probability", async (data) => {
    const prepare = (page) => page.addInitScript(keepColumns);
    const page = await open(`explore?${new URLSearchParams({ distribution: "empirical", data })}`, { prepare });
    await expect.poll(() => figure(page, "draws"), PATIENT).toBeGreaterThan(1e4);
    const [, drawn, , exact] = await page.evaluate(() =>
      globalThis.columns.map((all) => Array.from(all).filter(Boolean)),
    );
    const each = data.split(",").map(() => 1 / data.split(",").length);
    expect(exact).toEqual(each.map((share) => expect.closeTo(share, 12)));
    expect(drawn).toEqual(each.map((share) => expect.closeTo(share, 1)));
  });

  test("refuses a list that can be read in two ways", async () => {
    const page = await open("explore?distribution=empirical");
    for (const list of ["1,200, 1,350", "1,5 2,5", "1,000,2,000", "1 200, 1 350"]) {
      await field(page, "data").fill(list);
      expect(await errorAt(page, "data"), list).toMatch(/two ways.*1200, 1350/);
    }
    for (const list of ["1200, 1350", "1200,1350", "1200 1350", "[1200, 1350,]"]) {
      await field(page, "data").fill(list);
      expect([await errorAt(page, "data"), String(await distributionShown(page))]).toEqual([
        "",
        "empirical([1200, 1350])",
      ]);
    }
  });
});

describe("Epidemic", () => {
  const shareOf = (page, name) => () => figure(page, name);

  test.each(["variates", "Math.random"])(
    "spreads when %s steps it, and follows a slider as it goes",
    async (source) => {
      const page = await open(`epidemic?${new URLSearchParams({ source, agents: "10,000", contagion: 1, move: 1 })}`);
      await field(page, "daysImmune").fill("5000");
      await expect.poll(shareOf(page, "immune"), PATIENT).toBeGreaterThan(50);
      const day = await figure(page, "day");
      await page.getByLabel("Contagion, by slider").fill("0");
      await page.getByLabel("Days immune, by slider").fill("0");
      await expect.poll(shareOf(page, "immune"), PATIENT).toBe(0);
      await expect.poll(shareOf(page, "ill"), PATIENT).toBe(0);
      expect(await figure(page, "day")).toBeGreaterThan(day);
    },
  );

  test("shows the frame rates of both ways to step a million agents", async () => {
    const page = await open("epidemic");
    for (const source of ["variates", "Math.random"]) {
      await field(page, "source").selectOption(source);
      await expect.poll(shareOf(page, `${source}: frame rate`), PATIENT).toBeGreaterThanOrEqual(0);
    }
    expect(await page.locator("dl").first().locator("dd").allTextContents()).toEqual(
      new Array(4).fill(expect.stringMatching(/^\d/)),
    );
  });
});

/** What has the focus, and whether something else is seen at its top or its middle. */
function focusSeen() {
  const focused = document.activeElement;
  const { left, top, width, height } = focused.getBoundingClientRect();
  const heights =
    height > innerHeight / 3 ? [Math.min(Math.max(top + height / 2, 1), innerHeight - 1)] : [top + 3, top + height / 2];
  const isSeen = heights.every((y) => focused.contains(document.elementFromPoint(left + width / 2, y)));
  return { name: focused.ariaLabel ?? focused.name ?? focused.tagName, isSeen, isLink: focused.tagName === "A" };
}

test.each([
  ["model?trials=10,000", 740, 360],
  ["model?trials=10,000", 360, 640],
  ["explore", 740, 360],
  ["density", 360, 640],
  ["simulate", 740, 360],
])("in %s at %i by %i, nothing covers what has the focus", async (hash, width, height) => {
  const page = await open(hash, { viewport: { width, height }, reducedMotion: "reduce" });
  await page.locator(".lead svg, .lead canvas, canvas.lead").first().waitFor();
  if (hash.startsWith("model")) await answered(page);
  // Going backwards brings each control in from the top, where the picture is.
  await page.locator("form button").last().focus();
  const stops = [];
  while (!stops.at(-1)?.isLink) {
    await page.keyboard.press("Shift+Tab");
    stops.push(await page.evaluate(focusSeen));
  }
  expect(stops.length).toBeGreaterThan(3);
  expect(stops.filter(({ isSeen }) => !isSeen)).toEqual([]);
});

test("the keyboard reads a chance off a chart, and the editor shows its focus in the dark", async () => {
  const page = await open(modelAt("(draw) => draw.normal()"), { colorScheme: "dark" });
  await answered(page);
  await page.locator(".cm-content").focus();
  const ring = await page.locator(".cm-focused").evaluate((editor) => getComputedStyle(editor).outline);
  expect(ring).toBe("rgb(96, 165, 250) solid 2px");
  await page.getByRole("button", { name: "CSV" }).focus();
  const readings = [];
  for (const key of ["Tab", "ArrowRight", "ArrowRight", "Home"]) {
    await page.keyboard.press(key);
    const [, x, chance] = /above (.*): (.*)%/.exec(await page.locator(".lead output:visible").textContent());
    expect(Math.abs(chance / 100 - v.normal().sf(Number(x)))).toBeLessThan(0.02);
    readings.push(Number(x));
  }
  expect(readings.toSorted((a, b) => a - b)).toEqual([readings[3], ...readings.slice(0, 3)]);
  expect(new Set(readings).size).toBe(4);
});
