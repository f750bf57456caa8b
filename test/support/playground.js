// The playground in Chromium, and the steps that its tests share.

import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "vite";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchChromium, serve } from "./browser.js";
import { ROOT } from "./consumer.js";

export const PATIENT = { timeout: 60000 };

/** Builds and serves the playground, and starts a browser, for one file of tests. It gives a function that opens a page, whose errors fail the test. */
export function usePlayground() {
  let outDir;
  let server;
  let browser;
  beforeAll(async () => {
    outDir = mkdtempSync(join(tmpdir(), "variates-"));
    await build({ root: join(ROOT, "examples/playground"), logLevel: "error", build: { outDir, emptyOutDir: true } });
    server = await serve(outDir);
    browser = await launchChromium();
  });
  afterAll(async () => {
    await browser?.close();
    server?.close();
    rmSync(outDir, { recursive: true });
  });
  return async function open(hash, { prepare, ...options } = {}) {
    const page = await browser.newPage(options);
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    page.setDefaultTimeout(PATIENT.timeout);
    onTestFinished(async () => {
      await page.close();
      expect(errors).toEqual([]);
    });
    await prepare?.(page);
    await page.goto(`${server.url}#${hash}`);
    await page.waitForSelector("form");
    return page;
  };
}

export const settled = (page) => page.waitForFunction(() => !document.querySelector("[data-state=running]"));
export const field = (page, name) => page.locator(`[name=${name}]`);
export const errorAt = (page, name) => page.locator(`#error-${name}`).textContent();
export const press = (page, name) => page.getByRole("button", { name }).click();
export const settingsOf = (page) => new URLSearchParams(page.url().split("?")[1]);

/** The number under a heading. It reads the page in one step, as the figures are replaced on every frame. */
export async function figure(page, name) {
  const found = await page.waitForFunction(
    (start) =>
      [...document.querySelectorAll("dt")].find((term) => term.textContent.startsWith(start))?.nextSibling.textContent,
    name,
  );
  return parseFloat((await found.jsonValue()).replaceAll(",", ""));
}

/** The address of a model that runs quickly. */
export const modelAt = (model, more) => `model?${new URLSearchParams({ model, trials: "10,000", ...more })}`;

/** Waits for a model's last answer, or its error. An edit says "Running…" at once. */
export const answered = (page) => page.locator(".status", { hasNotText: "Running" }).waitFor();

/** Replaces the model's text, and waits for what comes of it. */
export async function type(page, text) {
  await page.locator(".cm-content").fill(text);
  await expect.poll(() => settingsOf(page).get("model"), PATIENT).toBe(text);
  await answered(page);
}

/** The text of the file that a button downloads. */
export async function downloaded(page, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
  return readFileSync(await file.path(), "utf8");
}
