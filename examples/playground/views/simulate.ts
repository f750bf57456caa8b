import { counted, fixed } from "../../../src/core/checks/format.js";
import { PARTICLES } from "../jobs/particles.js";
import { Animation } from "../page/animation.js";
import { element, section, showFigures } from "../page/elements.js";
import { Form } from "../page/form.js";
import { lead } from "../page/lead.js";
import { Runner } from "../page/runner.js";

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
  const animation = new Animation(form, "A word dissolving into particles", ({ perSecond, partMs, frameMs }) =>
    showFigures(figures, {
      particles: counted(PARTICLES),
      "frames per second": fixed(perSecond, 0),
      "drawing the normals": `${fixed(partMs, 1)} ms`,
      "the whole frame": `${fixed(frameMs, 1)} ms`,
    }),
  );
  form.node.append(animation.button);

  const read = () => ({ byHand: source.text !== "variates", size: size.within(0, 100) });
  form.watch(() =>
    runner.steer("particles", read, (frame) => {
      animation.show(frame);
      if (animation.isPaused) runner.stop();
    }),
  );
  return [section(form.node, lead(animation.canvas), figures)];
}
