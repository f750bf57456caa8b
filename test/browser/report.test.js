import { charts, report } from "variates/report";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchChromium } from "../support/browser.js";
import { HOSTILE, RESULTS } from "../support/reports.js";

let browser;
beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

/** The texts that reach past the edge of their picture, or lie on one another. */
function misplacedTexts() {
  return Array.from(document.querySelectorAll("svg")).flatMap((svg) => {
    const frame = svg.getBoundingClientRect(),
      boxes = Array.from(svg.querySelectorAll("text"), (text) => [text.textContent, text.getBoundingClientRect()]),
      overlap = (a, b) =>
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

test.each(Object.keys(RESULTS))("the page of %s fits a phone, fetches nothing, and hides no text", async (name) => {
  const result = await RESULTS[name](),
    page = await browser.newPage({ viewport: { width: 340, height: 700 } }),
    events = [];
  for (const event of ["request", "dialog", "console"]) page.on(event, () => events.push(event));
  await page.setContent(report(result, { title: HOSTILE }));
  expect(await page.evaluate(() => [document.documentElement.scrollWidth, document.scripts.length])).toEqual([340, 0]);
  expect(await page.evaluate(misplacedTexts)).toEqual([]);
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
