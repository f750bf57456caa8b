import * as v from "variates";
import { compile } from "variates/compile";
import { describe, expect, test } from "vitest";
import { MODELS } from "../../examples/playground/views/models.ts";
import { STARTS } from "../../examples/playground/views/starts.ts";
import { PATIENT, downloaded, errorAt, field, figure, settled, type, usePlayground } from "../support/playground.js";
import { PARAMETERS } from "../support/zoo.js";

const VIEWS = ["model", "explore", "density", "estimate", "simulate", "epidemic", "race"];

const open = usePlayground();

describe("Model", () => {
  test("comes first, reruns a million trials as a slider moves, and keeps it all in the address", async () => {
    const page = await open("");
    await page.getByLabel("riskOfRework, by slider").fill("0.9");
    await field(page, "output").selectOption("rework");
    await expect.poll(() => page.url(), PATIENT).toContain("output=rework");
    await page.reload();
    await page.locator(".status", { hasText: "1,000,000 trials" }).waitFor();
    const trials = v.simulation(compile(MODELS["Project cost"]), { riskOfRework: 0.9 });
    const { summary } = v.simulate(trials, { n: 1e6, rng: v.createRng(42) });
    expect(await figure(page, "median")).toBeCloseTo(summary.rework.quantile(0.5), 1);
    expect(await page.locator("article", { hasText: "What goes with rework" }).textContent()).toMatch(
      /total.*a consequence/,
    );
  });

  test("has examples that all work, with a fan chart for a path", async () => {
    const page = await open("model?trials=10,000");
    const fans = [];
    for (const name of Object.keys(MODELS)) {
      await page.getByRole("button", { name }).click();
      await settled(page);
      expect((await page.locator(".error").allTextContents()).join(""), name).toBe("");
      fans.push(await page.getByRole("img", { name: "fan chart" }).count());
    }
    expect(fans).toEqual([0, 1, 0, 1, 0, 0]);
  });

  test("marks an error in place, never runs the text, and goes on once it is mended", async () => {
    const page = await open("model");
    await type(page, "(draw) => {\n  const x = draw.normal();\n  return x + postMessage(1);\n}");
    expect(await page.locator(".cm-lintRange-error").textContent()).toBe("postMessage");
    expect(await errorAt(page, "model")).toMatch(/^Line 3: `postMessage` is not defined/);
    await type(page, "(draw, { sides = 6 /* 2 to 20 */ }) => draw.integers({ min: 1, max: sides })");
    expect([await errorAt(page, "model"), await page.locator(".cm-lintRange-error").count()]).toEqual(["", 0]);
    expect([await figure(page, "95%"), await page.getByLabel("sides, by slider").getAttribute("max")]).toEqual([
      6,
      "20",
    ]);
  });

  test("dims the last answer at once, refines a slow one, and stops it", async () => {
    const page = await open("model");
    const status = page.locator(".status");
    await status.filter({ hasText: "1,000,000 trials in" }).waitFor();
    // The page keeps its own first look after the edit, as a first answer may come before the test can ask.
    await page.evaluate(() => {
      const text = document.querySelector(".status");
      const report = [...document.querySelectorAll("button")].find((each) => each.textContent.includes("report"));
      globalThis.look = () => ({
        status: text.textContent,
        opacity: getComputedStyle(document.querySelector(".lead .pictures")).opacity,
        offersReport: !report.disabled,
      });
      new MutationObserver(() => (globalThis.firstLook ??= globalThis.look())).observe(text, { childList: true });
    });
    const look = () => page.evaluate(() => globalThis.look());
    await page
      .locator(".cm-content")
      .fill("(draw) => { let slow = 0; for (let i = 0; i < 1e5; i++) slow += draw.normal(); return { slow }; }");
    expect(await page.evaluate(() => globalThis.firstLook)).toEqual({
      status: "Running…",
      opacity: "0.3",
      offersReport: false,
    });
    await status.filter({ hasText: "showing the first" }).waitFor();
    const early = await status.textContent();
    await expect.poll(() => status.textContent(), PATIENT).not.toBe(early);
    await page.getByRole("button", { name: "Stop" }).click();
    expect(await look()).toEqual({
      status: expect.stringMatching(/^Stopped. The charts show the first [\d,]+ trials/),
      opacity: "1",
      offersReport: true,
    });
    expect(await page.locator(".lead h2").textContent()).toBe("slow");
    await type(page, "(draw) => nothing");
    await expect
      .poll(look, PATIENT)
      .toEqual({ status: "No result: the trial has an error.", opacity: "0.3", offersReport: false });
  });

  test("completes families and their parameters", async () => {
    const page = await open("model?trials=10,000");
    const offered = () => page.locator(".cm-completionLabel").allTextContents();
    await page.locator(".cm-content").fill("");
    await page.keyboard.type("(draw) => draw.wei");
    await expect.poll(offered, PATIENT).toEqual(["weibull"]);
    await page.keyboard.type("bull({ shape: Math.max(1, 2), ");
    await page.keyboard.press("Control+Space");
    await expect.poll(offered, PATIENT).toEqual(["scale"]);
  });

  test("reads a chance off a chart, compares with a pinned setting, and offers that report", async () => {
    const model = "(draw, { mean = 0 }) => draw.normal({ mean })";
    const page = await open(`model?${new URLSearchParams({ model, trials: "100,000" })}`);
    await page.locator(".status", { hasText: "trials in" }).waitFor();
    await page.locator(".lead svg").hover({ position: { x: 400, y: 100 } });
    const [, x, chance] = /above (.*): (.*)%/.exec(await page.locator(".lead output").textContent());
    expect(Math.abs(chance / 100 - v.normal().sf(Number(x)))).toBeLessThan(0.01);
    await page.getByRole("button", { name: "Pin" }).click();
    await field(page, "set-mean").fill("0.25");
    await settled(page);
    expect(await page.getByRole("img", { name: "Change in result from pinned" }).textContent()).toMatch(/now0\.25/);
    expect(await downloaded(page, "report")).toMatch(/Change in result from pinned[^]*as pinned, with mean: 0.25/);
  });

  test("downloads its trials, and a field's name stays text", async () => {
    const text = '(draw) => ({ "=1+1": draw.normal(), "<b>a,b": draw.uniform() })';
    const page = await open(`model?${new URLSearchParams({ model: text, trials: "10,000" })}`);
    const [header, ...rows] = (await downloaded(page, "CSV")).trim().split("\n");
    expect(header).toBe(`'=1+1,"<b>a,b"`);
    expect(Float64Array.from(rows.join().split(","))).toEqual(v.createRng(42).sample(v.simulation(compile(text)), 1e4));
    await page.waitForSelector("dd");
    expect(await page.locator("main b").count()).toBe(0);
  });
});

describe("Explore", () => {
  test("shows code that gives the draws it shows, and keeps its settings in the address", async () => {
    const page = await open("explore");
    await field(page, "distribution").selectOption("pareto");
    await field(page, "shape").fill("1.2");
    await field(page, "seed").fill('a "seed" <b>');
    await expect.poll(() => page.url(), PATIENT).toContain("seed=a");
    await page.reload();
    await page.waitForSelector("dd");
    await settled(page);
    const code = await page.locator("pre").textContent();
    expect(code).toContain("pareto({ shape: 1.2, scale: 1 })");
    const draws = new Function("createRng", "pareto", `${code.replace(/^import.*/, "")} return draws;`)(
      v.createRng,
      v.pareto,
    );
    expect(await figure(page, "draws")).toBe(draws.length);
    expect(await figure(page, "sd")).toBe(Number(v.summarize(draws).sd.toPrecision(4)));
    expect(await page.locator("main b").count()).toBe(0);
  });

  test("offers every distribution of numbers, and each starts well", async () => {
    const names = v.catalogue().flatMap(({ name, create }) => (create(PARAMETERS[name]).dimension ? [] : [name]));
    expect(Object.keys(STARTS).sort()).toEqual(names.sort());
    const page = await open("explore");
    // In one step, so that the figures that follow are neither the last distribution's nor cleared after their job.
    const choose = (select, name) => {
      select.value = name;
      select.dispatchEvent(new Event("input", { bubbles: true }));
      document.querySelector("dl").replaceChildren();
    };
    for (const name of names) {
      await field(page, "distribution").evaluate(choose, name);
      expect(await figure(page, "draws"), name).toBeGreaterThan(0);
      expect(await page.locator("[aria-invalid]").count(), name).toBe(0);
    }
  });

  test("counts the trials of a named method", async () => {
    const page = await open("explore?distribution=normal&method=polar");
    await settled(page);
    expect(await figure(page, "trials per draw")).toBeCloseTo(4 / Math.PI, 2);
  });

  test("answers at once during a slow job", async () => {
    const page = await open("explore?distribution=noncentralF&lambda=1e9&method=inversion");
    await field(page, "distribution").selectOption("bernoulli");
    await settled(page);
    expect(await figure(page, "mean")).toBeCloseTo(0.3, 2);
  });
});

test.each([
  ["explore", "shape", "-1", /shape must be a positive/],
  ["explore", "rate", "fast", /rate must be a number/],
  ["explore?distribution=categorical", "weights", "1, -2", /weights\[1\]/],
  ["density", "formula", "<img src=x onerror=alert(1)>", /cannot be read/],
  ["density", "formula", "x", /cannot be sampled.*x = -/],
  ["density", "max", "-9", /max must be above min/],
  ["estimate", "successes", "11", /successes/],
  ["estimate", "m", "0.5", /m must be/],
  ["epidemic?agents=10,000", "contagion", "2", /contagion must be from 0 to 1/],
  ["simulate", "size", "-1", /size must be from 0/],
])("in %s, a bad %s is shown beside its field until it is mended", async (hash, name, text, message) => {
  const page = await open(hash);
  const good = await field(page, name).inputValue();
  await field(page, name).fill(text);
  await expect.poll(() => errorAt(page, name), PATIENT).toMatch(message);
  expect(await page.locator("[aria-invalid]").getAttribute("name")).toBe(name);
  await field(page, name).fill(good);
  expect(await errorAt(page, name)).toBe("");
});

describe("Your own density", () => {
  test("samples a formula both ways", async () => {
    const page = await open("density?formula=x(1-X)³&min=0&max=pi/pi");
    await settled(page);
    expect(await figure(page, "accepted, %")).toBeCloseTo((100 * 64) / 135, 0);
    expect(await page.locator(".explanation").textContent()).toMatch(/the bound, which is/);
    await field(page, "method").selectOption("inversion");
    await settled(page);
    expect(await figure(page, "integral")).toBe(0.05);
  });

  test("has examples that all work", async () => {
    const page = await open("density");
    for (const example of await page.locator(".choices button").all()) {
      await example.click();
      await settled(page);
      expect(await page.locator(".error").allTextContents()).toEqual(["", "", "", "", ""]);
    }
  });
});

test("Estimate finds π and the coin's posterior", async () => {
  const page = await open("estimate?alpha=1&beta=1");
  await settled(page);
  expect(Math.abs((await figure(page, "area")) - Math.PI)).toBeLessThan(4 * (await figure(page, "standard error")));
  expect([await figure(page, "posterior mean"), await figure(page, "95% interval")]).toEqual([0.3333, 0.109]);
});

test.each(["variates", "pure JavaScript"])("Simulate moves its particles with %s, and pauses", async (source) => {
  const page = await open("simulate");
  await field(page, "source").selectOption(source);
  const picture = () => page.locator("canvas").evaluate((canvas) => canvas.toDataURL());
  expect(await figure(page, "frames per second")).toBeGreaterThan(0);
  const before = await picture();
  await expect.poll(async () => (await picture()) === before, PATIENT).toBe(false);
  await page.getByRole("button", { name: "Pause" }).click();
  await settled(page);
  const paused = await picture();
  await page.waitForTimeout(300);
  expect((await picture()) === paused).toBe(true);
});

test("Race measures every contender", async () => {
  const page = await open("race");
  await settled(page);
  const speeds = (await page.locator(".speed").allTextContents()).map(parseFloat);
  expect(speeds.filter((speed) => speed > 0)).toHaveLength(17);
});

test("the keyboard reaches the views and moves a slider", async () => {
  const page = await open("race");
  for (const key of ["Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  await page.waitForSelector("[name=shape]");
  for (const key of [...new Array(7).fill("Tab"), "ArrowRight"]) await page.keyboard.press(key);
  expect(await field(page, "shape").inputValue()).toBe("2.6");
});

test.each(VIEWS)("%s fits a phone, in the dark", async (view) => {
  const page = await open(view, { viewport: { width: 340, height: 700 }, colorScheme: "dark" });
  await page.waitForSelector("dd, .speed");
  const look = () => [document.documentElement.scrollWidth, getComputedStyle(document.body).backgroundColor];
  expect(await page.evaluate(look)).toEqual([340, "rgb(14, 18, 25)"]);
  expect(await page.title()).toBe(`${await page.locator("[aria-current]").textContent()} · variates playground`);
  // A running view replaces its picture, so the page finds and measures it in one step.
  const edges = () =>
    Array.from(document.querySelectorAll(".lead, .heat"), (node) => node.getBoundingClientRect())
      .filter(({ height }) => height > 0)
      .map(({ top, bottom }) => ({ top, bottom }))[0];
  for (const slider of [undefined, ...(await page.locator("section").first().locator("[type=range]").all())]) {
    await slider?.scrollIntoViewIfNeeded();
    const { top, bottom } = await page.evaluate(edges);
    expect(top).toBeGreaterThanOrEqual(0);
    expect(bottom).toBeLessThanOrEqual(700);
  }
});
