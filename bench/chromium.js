import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { ISOLATED, launchChromium, serve } from "../test/support/browser.js";

const path = (name) => fileURLToPath(new URL(name, import.meta.url));

/** Serves a script on an isolated page, which has the finest clock. `job` gets a function that opens that page afresh. */
export async function withPages(script, job) {
  await build({ entryPoints: [path(script)], bundle: true, format: "esm", outfile: path("../build/bench/page.js") });
  writeFileSync(path("../build/bench/index.html"), '<script type="module" src="page.js"></script>');
  const browser = await launchChromium();
  const server = await serve(path("../build/bench"), ISOLATED);
  async function onPage(fn, argument) {
    const page = await browser.newPage();
    await page.goto(server.url);
    return page.evaluate(fn, argument).finally(() => page.close());
  }
  try {
    return await job(onPage, browser.version());
  } finally {
    await browser.close();
    server.close();
  }
}

export function inChromium(pattern, milliseconds) {
  return withPages("page.js", async (onPage, version) => ({
    version,
    rows: await onPage((given) => globalThis.runRows(given), [pattern, milliseconds]),
  }));
}

export function everydayInChromium(run) {
  return withPages("everyday/page.js", (onPage) =>
    run((...args) => onPage((given) => globalThis.timeTrial(...given), args)),
  );
}
