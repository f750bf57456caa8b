// A model's results, in the sections and pictures of its report.

import type { Content, Picture, Section } from "../../../src/studies/results/content.js";
import { draw } from "../../../src/tools/report/draw.js";
import { sectionElement, withNotesOnce } from "../../../src/tools/report/page.js";
import { TABLE_STYLE } from "../../../src/tools/report/style.js";
import { element } from "../page/elements.js";
import { lead } from "../page/lead.js";
import { withPointer } from "../page/pointer.js";

/** Two pictures stand side by side, this far apart, where each can be this wide. */
const [GAP, LEAST_WIDTH] = [24, 260];
/** The heights of the main picture, of that on a phone, where it stays in sight, and of the others. */
const [MAIN_HEIGHT, PHONE_HEIGHT, HEIGHT] = [190, 80, 130];

document.head.append(element("style", {}, TABLE_STYLE));

/** The first section keeps only its first picture, so that a phone has room for it. */
function withLead([first, ...others]: readonly Section[]): Section[] {
  const { table, note, pictures: [picture, ...rest] = [], ...main } = first;
  return [
    { ...main, pictures: picture && [picture] },
    ...(table || note ? [{ heading: "", table, note }] : []),
    ...rest.map((each) => ({ heading: each.title, pictures: [each] })),
    ...others,
  ];
}

export class Outcomes {
  readonly node = element("div", { className: "outcomes" });
  #content: Content | undefined;
  #width = 0;

  /** `ruler` is as wide as the pictures may be. */
  constructor(ruler: HTMLElement, signal: AbortSignal) {
    const resizing = new ResizeObserver(() => {
      if (ruler.clientWidth === this.#width) return;
      this.#width = ruler.clientWidth;
      this.#draw();
    });
    resizing.observe(ruler);
    signal.addEventListener("abort", () => resizing.disconnect());
  }

  /** Dims what is shown, until there is something new. */
  outdate(): void {
    this.node.ariaBusy = "true";
  }

  show(content: Content): void {
    this.#content = content;
    this.node.ariaBusy = null;
    this.#draw();
  }

  #draw(): void {
    if (!this.#content || this.#width === 0) return;
    const isPhone = matchMedia("(max-width: 760px)").matches;
    const half = Math.floor((this.#width - GAP) / 2);
    const inPairs = half >= LEAST_WIDTH && !isPhone;
    const drawer = (width: number, height: number) => (picture: Picture) => {
      const svg = draw(picture, { document, width, height });
      return "bars" in picture ? svg : withPointer(svg, picture);
    };
    const [first, ...others] = withLead(withNotesOnce(this.#content.sections));
    const warnings = this.#content.warnings.map((text) =>
      element("p", { className: "error wide" }, element("span", {}, text)),
    );
    const main = lead(sectionElement(document, first, drawer(this.#width, isPhone ? PHONE_HEIGHT : MAIN_HEIGHT)));
    main.classList.add("wide");
    const focused = this.#charts().indexOf(document.activeElement as HTMLElement);
    this.node.classList.toggle("pairs", inPairs);
    this.node.replaceChildren(
      ...warnings,
      main,
      ...others.map((each) => sectionElement(document, each, drawer(inPairs ? half : this.#width, HEIGHT))),
    );
    this.#charts()[focused]?.focus({ preventScroll: true });
  }

  /** Those that take the focus. */
  #charts(): HTMLElement[] {
    return Array.from(this.node.querySelectorAll<HTMLElement>(".pointed"));
  }
}
