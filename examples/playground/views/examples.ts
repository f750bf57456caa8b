// The buttons that open ready models. A model that someone has typed is one step away afterwards.

import { addressOfPage, kept, markInHistory, readAddress } from "../page/address.js";
import { button, element } from "../page/elements.js";
import { MODELS } from "./models.js";

const MOST_KEPT = 10;

const withoutSpaces = (text: string): string => text.replace(/\s/g, "");
const textAt = (address: string): string => withoutSpaces(readAddress(address).settings.get("model") ?? "");
const NOT_OWN = ["", ...Object.values(MODELS).map(withoutSpaces)];

/** The addresses of the typed models that buttons have replaced, the latest first. */
const ownModels = (): string[] => kept.ownModels?.split("\n") ?? [];

/** Keeps the model on the page if it is a typed one, and gives its place among those, or else -1. */
function keepModel(): number {
  const address = addressOfPage();
  if (NOT_OWN.includes(textAt(address))) return -1;
  const earlier = ownModels();
  const place = earlier.map(textAt).indexOf(textAt(address));
  kept.ownModels = (place < 0 ? [address, ...earlier] : earlier.with(place, address)).slice(0, MOST_KEPT).join("\n");
  return Math.max(place, 0);
}

/** `open` puts the model, the sliders and the pin of an address on the page. */
export function examples(open: (settings: URLSearchParams) => void): HTMLElement {
  function replaceBy(settings: URLSearchParams): void {
    own.hidden = !kept.ownModels;
    markInHistory();
    open(settings);
  }
  // Each press goes one model further back, and from the oldest round to the latest.
  const own = button("Your last model", () => {
    const next = (keepModel() + 1) % ownModels().length;
    replaceBy(readAddress(ownModels()[next]).settings);
  });
  own.hidden = !kept.ownModels;
  const ready = Object.entries(MODELS).map(([name, model]) =>
    button(name, () => {
      keepModel();
      replaceBy(new URLSearchParams({ model }));
    }),
  );
  return element("div", { className: "choices", role: "group", ariaLabel: "Examples" }, ...ready, own);
}
