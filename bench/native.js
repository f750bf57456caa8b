// The native peer: the jobs of bench/rust, built with Debian's librust-rand-distr-dev and librust-rand-xoshiro-dev.

import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { checkMeans } from "./everyday/index.js";

const REGISTRY = "/usr/share/cargo/registry";
const path = (name) => fileURLToPath(new URL(name, import.meta.url));

/** Gives a contender for `measure` by a job's name, which checks its mean against a summary of ours; or nothing, with a notice, where the peer cannot be built. */
export function buildNative() {
  const target = path("../build/rust");
  const settings = ['source.crates-io.replace-with="debian"', `source.debian.directory="${REGISTRY}"`].flatMap(
    (line) => ["--config", line],
  );
  try {
    if (!existsSync(REGISTRY)) throw new Error("no crates");
    execFileSync("cargo", ["build", "--release", "--offline", "--quiet", "--target-dir", target, ...settings], {
      cwd: path("rust"),
      env: { ...process.env, RUSTFLAGS: "-C target-cpu=native" },
      stdio: "inherit",
    });
  } catch {
    console.log("No Rust peer: it needs cargo, librust-rand-distr-dev and librust-rand-xoshiro-dev.");
    return undefined;
  }
  return (job, trials, ours) => ({
    async time(milliseconds) {
      const line = execFileSync(`${target}/release/peer`, [job, trials, milliseconds].map(String), {
          encoding: "utf8",
        }),
        [time, mean] = line.split(" ").map(Number);
      if (ours)
        checkMeans(
          `${job} in Rust`,
          { mean: ours.mean, error: ours.standardError },
          { mean, error: ours.sd / Math.sqrt(trials) },
        );
      return time;
    },
  });
}
