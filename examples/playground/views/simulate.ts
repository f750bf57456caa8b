import { counted, fixed } from "../../../src/core/checks/format.js";
import { type Frame, HEIGHT, PARTICLES, WIDTH } from "../jobs/particles.js";
import { button, element, section, showFigures } from "../page/elements.js";
import { Form } from "../page/form.js";
import { lead } from "../page/lead.js";
import { Runner } from "../page/runner.js";

/** The figures are averages over this long. */
const PERIOD_MS = 500;

export function simulate(signal: AbortSignal): HTMLElement[] {
  const form = new Form(
    "Simulate",
    "A million Brownian particles take two million normal steps in every frame.",
    signal,
  );
  const runner = new Runner(form);
  const source = form.choice("source", "Normals from", ["variates", "pure JavaScript"]);
  const size = form.text("size", "Step size, in pixels", 1, [0.1, 5, 0.1]);
  const figures = element("dl");
  const canvas = element("canvas", {
    className: "picture",
    width: WIDTH,
    height: HEIGHT,
    role: "img",
    ariaLabel: "A word dissolving into particles",
  });
  let paused = matchMedia("(prefers-reduced-motion: reduce)").matches;
  const toggle = form.node.appendChild(
    button("", () => {
      paused = !paused;
      form.refresh();
    }),
  );

  function read(): { byHand: boolean; size: number } {
    if (!(size.number >= 0 && size.number <= 100))
      throw new RangeError(`size must be from 0 to 100, got ${size.number}`);
    return { byHand: source.text !== "variates", size: size.number };
  }

  form.watch(() => {
    toggle.textContent = paused ? "Play" : "Pause";
    let since = 0,
      frames: Frame[] = [];
    runner.run("particles", read, (frame) => {
      canvas.getContext("2d")?.putImageData(new ImageData(frame.pixels, WIDTH, HEIGHT), 0, 0);
      if (paused) runner.stop();
      if (since === 0) since = performance.now();
      else frames.push(frame);
      const elapsed = performance.now() - since;
      if (elapsed < PERIOD_MS) return;
      const mean = (key: "drawingMs" | "frameMs"): string =>
        `${fixed(frames.reduce((sum, each) => sum + each[key], 0) / frames.length, 1)} ms`;
      showFigures(figures, {
        particles: counted(PARTICLES),
        "frames per second": fixed((1000 * frames.length) / elapsed, 0),
        "drawing the normals": mean("drawingMs"),
        "the whole frame": mean("frameMs"),
      });
      [since, frames] = [performance.now(), []];
    });
  });
  return [section(form.node, lead(canvas), figures)];
}
