// Shows the view that the address names.

import { changeView, readAddress } from "./page/address.js";
import { density } from "./views/density.js";
import { epidemic } from "./views/epidemic.js";
import { estimate } from "./views/estimate.js";
import { explore } from "./views/explore.js";
import { model } from "./views/model.js";
import { race } from "./views/race.js";
import { simulate } from "./views/simulate.js";

/** A view's sections. It stops its work when the signal aborts. */
type View = (signal: AbortSignal) => HTMLElement[];

const VIEWS = new Map<string, View>(Object.entries({ model, explore, density, estimate, simulate, epidemic, race }));

let shown: AbortController | undefined;

function show(): void {
  const { view } = readAddress();
  const name = VIEWS.has(view) ? view : "model";
  changeView(name);
  shown?.abort();
  shown = new AbortController();
  for (const link of document.querySelectorAll<HTMLAnchorElement>("nav a")) {
    link.ariaCurrent = readAddress(link.hash).view === name ? "page" : null;
    if (link.ariaCurrent) document.title = `${link.text} · variates playground`;
  }
  document.querySelector("main")?.replaceChildren(...(VIEWS.get(name) ?? model)(shown.signal));
}

addEventListener("hashchange", show);
show();
