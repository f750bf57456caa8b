// The buttons that open ready models. A model that someone has typed is one step away afterwards.

import { addressOfPage, kept, markInHistory, readAddress } from "../page/address.js";
import { button, element } from "../page/elements.js";
import { MODELS } from "./models.js";

/** `open` puts the model, the sliders and the pin of an address on the page. */
export function examples(open: (settings: URLSearchParams) => void): HTMLElement {
  function replaceBy(settings: URLSearchParams): void {
    const address = addressOfPage();
    const text = readAddress(address).settings.get("model") ?? "";
    if (text.trim() && !Object.values(MODELS).includes(text)) kept.ownModel = address;
    own.hidden = !kept.ownModel;
    markInHistory();
    open(settings);
  }
  const own = button("Your last model", () => replaceBy(readAddress(kept.ownModel).settings));
  own.hidden = !kept.ownModel;
  const ready = Object.entries(MODELS).map(([name, model]) =>
    button(name, () => replaceBy(new URLSearchParams({ model }))),
  );
  return element("div", { className: "choices", role: "group", ariaLabel: "Examples" }, ...ready, own);
}
