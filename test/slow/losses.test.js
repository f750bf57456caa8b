// The command line loses no file and no byte, and shows no secret.

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  existsSync,
  linkSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { CLI } from "../support/cluster.js";

const CLAIMS = "site,loss\na,5\nb,7\nc,11\nd,6\n";
const model = (top, size) => `${top}\nexport default (v) => v.simulation((draw) => ${size} * draw.uniform());`;
const FILES = {
  "claims.csv": CLAIMS,
  "claims.html": CLAIMS,
  "normal.json": '{"version":1,"distribution":"normal","params":{}}',
  "sizes.json": "[1, 2]",
  "trial.js": "(draw, { sizes = [1], rate = 1 }) => rate * draw.choice(sizes)",
  "helper.mjs": "export const size = 2;",
  "imports.mjs": model('import { size } from "./helper.mjs";', "size"),
  "json.mjs": model(
    'import { createRequire } from "node:module";',
    'createRequire(import.meta.url)("./sizes.json")[0]',
  ),
  "reads.mjs": model(
    'import { readFile } from "node:fs/promises";\nconst text = await readFile("claims.csv");',
    "text.length",
  ),
  "late.mjs": model(
    'import { readFileSync } from "node:fs";',
    '(draw.uniform() < 1e-4 ? readFileSync("claims.csv").length : 1)',
  ),
  "fails.mjs": model("", "draw.poisson({ lambda: draw.uniform() - 1e-4 })"),
};

let cwd;
beforeEach(() => {
  cwd = mkdtempSync(join(tmpdir(), "variates-"));
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(cwd, name), text);
});
afterEach(() => rmSync(cwd, { recursive: true }));

const textOf = (name) => readFileSync(join(cwd, name), "utf8");
const shell = (line) =>
  spawnSync("sh", ["-c", line.replace("variates", `"${process.execPath}" "${CLI}"`)], { cwd, encoding: "utf8" });

describe.skipIf(process.platform === "win32")("in a shell", () => {
  test.each([
    "empirical --data @claims.csv#loss --out claims.csv",
    "empirical --data @claims.csv#loss --out soft.csv",
    "empirical --data @soft.csv#loss --out hard.csv",
    "empirical --data @claims.csv#loss --out inner/../claims.csv",
    "empirical --data @/dev/stdin#loss --out claims.csv < claims.csv",
    "empirical --data @claims.csv#loss --out - >> claims.csv",
    "json @normal.json --format csv --out normal.json",
    "fit 1,2,4,7 --weights @claims.html#loss --out claims.html",
    "run trial.js --format csv --out trial.js",
    "run trial.js --set sizes=@claims.csv --out claims.csv",
    "run trial.js --compare sizes=@sizes.json,@claims.html --out claims.html",
    "run imports.mjs --format csv --out helper.mjs",
    "run json.mjs --format csv --out sizes.json",
    "run reads.mjs --out hard.csv",
    "run late.mjs -n 1e5 --seed 1 --out claims.csv",
  ])("%s is refused", (line) => {
    mkdirSync(join(cwd, "inner"));
    symlinkSync("claims.csv", join(cwd, "soft.csv"));
    linkSync(join(cwd, "claims.csv"), join(cwd, "hard.csv"));
    const before = readdirSync(cwd);
    expect(shell(`variates ${line}`)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/is a file that this command reads/),
    });
    expect([readdirSync(cwd), Object.keys(FILES).map(textOf)]).toEqual([before, Object.values(FILES)]);
  });

  test("a file that is not read is replaced, but not by a run that fails", () => {
    expect([shell("variates run fails.mjs -n 1e6 --seed 1 --out claims.csv").status, textOf("claims.csv")]).toEqual([
      1,
      CLAIMS,
    ]);
    expect([shell("variates run imports.mjs -n 0 --out claims.csv").status, textOf("claims.csv")]).toEqual([
      0,
      "result\n",
    ]);
  });

  test.each([
    ["normal -n 3e5", "x.npy", 128 + 8 * 3e5],
    ["run trial.js -n 3e5", "x.f64", 8 * 3e5],
    ["run trial.js --compare rate=1,2 -n 1000", "x.html", 1000],
    ["fit @claims.csv --samples 0", "x.html", 1000],
  ])("%s finishes its file after a pipe has closed", (line, name, least) => {
    shell(`(variates ${line} --out ${name} 2>&1; echo $? > status) | true`);
    expect(textOf("status")).toBe("0\n");
    expect(statSync(join(cwd, name)).size).toBeGreaterThanOrEqual(least);
  });

  test.each(["normal -n 2e4 --format npy --out - > y", "bits -n 2e4 > y", "list > y", "normal -n 2e4 --out y.npy"])(
    "%s is an error where the disk takes only a part",
    (line) => {
      expect(shell(`ulimit -f 1; variates ${line}`)).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/cannot write.*EFBIG/),
      });
      expect(readdirSync(cwd).filter((name) => name.includes("y.npy"))).toEqual([]);
    },
  );

  test("a report tells of no folder, text or list, unless it is asked to", () => {
    writeFileSync(
      join(cwd, "secret.js"),
      '(draw, { url = "hunter2", pay = [91701], sizes = [1], plan = "a" }) => draw.choice(sizes) + (plan === "north")',
    );
    const pageOf = (flags) => {
      const line = `run secret.js -n 99 --set sizes=@${cwd}/claims.csv --compare plan=north,south --out x.html`;
      expect(shell(`variates ${line} ${flags}`)).toMatchObject({
        status: 0,
        stdout: expect.stringContaining("plan=south"),
      });
      return ["hunter2", "91701", "south", cwd].filter((secret) => textOf("x.html").includes(secret));
    };
    expect([pageOf(""), pageOf("--full-inputs")]).toEqual([[], ["hunter2", "91701", "south"]]);
  });
});

test
  .runIf(existsSync("/proc/self/cmdline"))
  .each([
    (port) => ["--redis", `redis://:hunter2@127.0.0.1:${port}`],
    (port) => [`--redis=redis://127.0.0.1:${port}?password=hunter2`],
  ])("a worker's password is not in the list of processes: %#", async (flagsFor) => {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const child = spawn(process.execPath, [CLI, "worker", "--allow-compiled", ...flagsFor(server.address().port)]);
  const [socket] = await once(server, "connection");
  const shown = readFileSync(`/proc/${child.pid}/cmdline`, "utf8");
  onTestFinished(() => {
    child.kill("SIGKILL");
    socket.destroy();
    server.close();
  });
  expect(shown).toMatch(/^variates worker --allow-compiled/);
  expect(shown).not.toContain("hunter2");
});
