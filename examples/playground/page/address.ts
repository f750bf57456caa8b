// The address holds the view and its settings: #explore?distribution=gamma&shape=2.5&seed=42

export function readAddress(): { view: string; settings: URLSearchParams } {
  const [view, ...query] = location.hash.slice(1).split("?");
  return { view: view || "model", settings: new URLSearchParams(query.join("?")) };
}

let pending: ReturnType<typeof setTimeout> | undefined;

/** Writes the fields on the page. It waits for a pause, as browsers limit how often an address may change. */
export function writeAddress(signal: AbortSignal): void {
  clearTimeout(pending);
  pending = setTimeout(() => {
    if (signal.aborted) return;
    const inputs = document.querySelectorAll<HTMLInputElement>("main [name]");
    const settings = new URLSearchParams(Array.from(inputs, ({ name, value }) => [name, value]));
    history.replaceState(null, "", `#${readAddress().view}?${settings}`);
  }, 150);
}
