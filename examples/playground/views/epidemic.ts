import { counted, fixed } from "../../../src/core/checks/format.js";
import { STEP } from "../jobs/epidemic-step.js";
import type { EpidemicSettings } from "../jobs/epidemic.js";
import { Animation, type Speed } from "../page/animation.js";
import { button, element, key, section, showFigures } from "../page/elements.js";
import { Form } from "../page/form.js";
import { lead } from "../page/lead.js";
import { Runner } from "../page/runner.js";

const SOURCES = ["variates", "Math.random"];

const CODE = `const step = simulation(compile(${STEP}), firstValues);

// In each frame:
rng.sampleEach(step.with({ ...sliders, illness }), state, state);`;

export function epidemic(signal: AbortSignal): HTMLElement[] {
  const about =
    "Agents wander, and catch an illness from those nearby. Each frame steps every agent by a day, and then counts and paints them.";
  const form = new Form("Epidemic", about, signal);
  const runner = new Runner(form);
  const source = form.choice("source", "Stepped by", SOURCES);
  const agents = form.choice("agents", "Agents", ["10,000", "100,000", "1,000,000"], "1,000,000");
  const contagion = form.text("contagion", "Contagion", 0.4, [0, 1, 0.01]);
  const stride = form.text("move", "Daily move, in cells", 0.4, [0, 2, 0.05]);
  const daysIll = form.text("daysIll", "Days ill", 10, [1, 30, 1]);
  const daysImmune = form.text("daysImmune", "Days immune", 60, [0, 200, 1]);
  const [speeds, shares] = [element("dl"), element("dl")];

  /** The last that each source had, with this many agents. */
  let measured: (Speed | undefined)[] = [];
  function showSpeeds(): void {
    const figures = SOURCES.flatMap((name, i) => {
      const speed = measured[i];
      const none = name === source.text ? "…" : "switch to see";
      return [
        [`${name}: frame rate`, speed ? fixed(speed.perSecond, 0) : none],
        [`${name}: step`, speed ? `${fixed(speed.partMs, 0)} of ${fixed(speed.frameMs, 0)} ms` : none],
      ];
    });
    showFigures(speeds, Object.fromEntries(figures));
  }
  const animation = new Animation(form, "Waves of illness passing through the agents", (speed) => {
    measured[Number(speed.byHand)] = speed;
    showSpeeds();
  });
  agents.input.addEventListener("input", () => {
    measured = [];
    animation.remeasure();
  });

  let outbreak = 0;
  const restart = button("Start again", () => {
    outbreak++;
    form.refresh();
  });
  form.node.append(element("div", { className: "choices" }, animation.button, restart));

  function read(): EpidemicSettings {
    const rules = {
      contagion: contagion.within(0, 1),
      stride: stride.within(0, 2),
      daysIll: daysIll.within(1, 1000),
      daysImmune: daysImmune.within(0, 10000),
    };
    return { agents: Number(agents.text.replaceAll(",", "")), byHand: source.text !== "variates", outbreak, rules };
  }

  /** Which world the picture is of. During a pause only a new one gets a frame. */
  let shown = "";
  form.watch(() => {
    showSpeeds();
    const settings = read();
    const world = `${settings.agents} ${outbreak}`;
    if (animation.isPaused && shown === world) return runner.stop();
    shown = world;
    runner.steer(
      "epidemic",
      () => settings,
      (frame) => {
        animation.show(frame);
        const [ill, immune] = [frame.ill, frame.immune].map((share) => `${fixed(100 * share, 1)}%`);
        showFigures(shares, { day: counted(frame.day), ill, immune });
        if (animation.isPaused) runner.stop();
      },
    );
  });
  const keys = element("figcaption", {}, key("may fall ill", "well"), key("ill", "ill"), key("immune", "immune"));
  const code = element("pre", { role: "note", ariaLabel: "The code that steps the agents" }, CODE);
  return [section(form.node, lead(element("figure", {}, animation.canvas, keys)), speeds, shares, code)];
}
