// The address holds the view and its settings: #explore?distribution=gamma&shape=2.5&seed=42

/** Browsers limit how often an address may change, so two writes are at least this far apart. */
const PAUSE_MS = 150;

/** Addresses to come back to, such as the last of each view. They go into the tab's history, so a reload keeps them. */
export const kept: Record<string, string | undefined> = { ...history.state };

export function readAddress(hash = location.hash): { view: string; settings: URLSearchParams } {
  const [view, ...query] = hash.slice(1).split("?");
  return { view, settings: new URLSearchParams(query.join("?")) };
}

/** The view on the page, and the address that the browser last had for it. */
let shown = { view: "", hash: "" };
let pending: ReturnType<typeof setTimeout> | undefined;
let writtenAt = -Infinity;

/** The address of what the fields on the page say. */
export function addressOfPage(): string {
  const inputs = document.querySelectorAll<HTMLInputElement>("main [name]:enabled");
  return `#${shown.view}?${new URLSearchParams(Array.from(inputs, ({ name, value }) => [name, value]))}`;
}

/** Makes a write that is waiting. Each view's link leads back to where that view was left. */
function flush(): void {
  if (pending === undefined) return;
  clearTimeout(pending);
  pending = undefined;
  writtenAt = performance.now();
  kept[shown.view] = addressOfPage();
  for (const link of document.querySelectorAll<HTMLAnchorElement>("nav a"))
    link.href = kept[readAddress(link.hash).view] ?? link.hash;
  // The browser may have gone to another address, of which the page has yet to hear.
  if (location.hash !== shown.hash) return;
  history.replaceState(kept, "", kept[shown.view]);
  shown.hash = location.hash;
}

/** Writes the fields on the page, as soon as it may. */
export function writeAddress(): void {
  pending ??= setTimeout(flush, writtenAt + PAUSE_MS - performance.now());
}

/** Leaves the present settings in the history, so that Back returns to them. */
export function markInHistory(): void {
  flush();
  history.pushState(kept, "");
}

/** To be called while the last view is still on the page. */
export function changeView(view: string): void {
  flush();
  shown = { view, hash: location.hash };
}

// Before a link is followed, and before the address can be copied.
addEventListener("click", flush, { capture: true });
addEventListener("blur", flush);
