// Numbers as text, rounded to what their errors support.

/** Past these sizes a number has an exponent. */
const [LEAST_PLAIN, MOST_PLAIN] = [1e-5, 1e15];
/** A number with no error shows so many digits, and none shows more than a double has. */
const [EXACT_DIGITS, MOST_DIGITS] = [6, 15];

const exponentOf = (x: number): number => Number(x.toExponential().split("e")[1]);

export const counted = (n: number): string => n.toLocaleString("en-US");

/** A number rounded to the place of 10 ** `place`, in the notation that suits a number of the given `size`. */
export function toPlace(x: number, place: number, size = Math.abs(x)): string {
  if (!Number.isFinite(x)) return Number.isNaN(x) ? "none" : x > 0 ? "∞" : "-∞";
  const own = x === 0 ? place : exponentOf(x),
    last = Math.max(place, own + 1 - MOST_DIGITS),
    [digits, power] = x.toExponential().split("e"),
    units = Math.sign(x) * Math.round(Math.abs(Number(`${digits}e${Number(power) - last}`))) || 0;
  const isPlain = size === 0 || (size >= LEAST_PLAIN && size < MOST_PLAIN),
    shift = isPlain ? 0 : exponentOf(size),
    decimals = Math.min(Math.max(shift - last, 0), 20);
  const text = Number(`${units}e${last - shift}`).toLocaleString("en-US", {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
  });
  return isPlain || units === 0 ? text : `${text}e${shift}`;
}

/** A number in at most so many digits, with all that are before its point. */
export function inDigits(x: number, digits = EXACT_DIGITS): string {
  if (!Number.isFinite(x) || x === 0) return toPlace(x, 0);
  const place = exponentOf(x) + 1 - digits;
  return toPlace(x, Math.abs(x) < MOST_PLAIN ? Math.min(place, 0) : place).replace(
    /\.(\d*?)0*(e|$)/,
    (_, kept, end) => (kept ? `.${kept}` : "") + end,
  );
}

/** An error keeps one digit, or two if the first is a 1 or a 2. */
function placeOf(error: number): number {
  return exponentOf(error) - Number(error.toExponential() < "3");
}

const isUsable = (error: number): boolean => error > 0 && error < Infinity;

export function rounded(x: number, error: number): string {
  if (!isUsable(error)) return error === 0 ? inDigits(x) : inDigits(Number(x.toPrecision(2)));
  return toPlace(x, placeOf(error), Math.max(Math.abs(x), error));
}

export function withError(x: number, error: number): string {
  if (!isUsable(error) || !Number.isFinite(x)) return rounded(x, error);
  return `${rounded(x, error)} ± ${toPlace(error, placeOf(error), Math.max(Math.abs(x), error))}`;
}

/** Half the width of an interval. */
export const reachOf = ([low, high]: readonly number[]): number => (low === high ? 0 : (high - low) / 2);

/** Such as "1.23 (1.20 to 1.26)", or the same in percent. */
export function withInterval(x: number, interval: readonly number[], isShare = false): string {
  const factor = isShare ? 100 : 1,
    error = factor * reachOf(interval),
    size = Math.max(Math.abs(factor * x), error),
    [value, low, high] = [x, ...interval].map(
      (each) =>
        (isUsable(error) ? toPlace(factor * each, placeOf(error), size) : rounded(factor * each, error)) +
        (isShare && Number.isFinite(each) ? "%" : ""),
    );
  return isUsable(error) && Number.isFinite(x) ? `${value} (${low} to ${high})` : value;
}

/** A share in two digits, or in as many as tell it from all. */
export function percent(share: number): string {
  const rest = Math.min(share, 1 - share);
  return rest > 0
    ? `${toPlace(100 * share, Math.min(exponentOf(100 * rest) - Number(share < 0.5), 0))}%`
    : `${Math.round(100 * share)}%`;
}

/** The least of 1, 2 and 5 times a power of ten that is `step` or more. */
export function roundStep(step: number): number {
  const exponent = exponentOf(step);
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${exponent}`)).find((each) => each >= step) as number;
}

const SUFFIXES = ["", "k", "M", "B", "T"];

/** The labels of evenly spaced ticks, all in one notation. */
export function tickLabels(ticks: readonly number[], step: number): string[] {
  const size = Math.max(...ticks.map(Math.abs)),
    thousands = size >= 1e4 && size < MOST_PLAIN ? Math.floor(exponentOf(Math.min(size, 100 * step)) / 3) : 0,
    unit = 1000 ** Math.max(thousands, 0);
  return ticks.map((x) =>
    x === 0 ? "0" : toPlace(x / unit, exponentOf(step / unit), size / unit) + (SUFFIXES[thousands] ?? ""),
  );
}

/** The label of a tick on a log axis. */
export function powerLabel(x: number): string {
  const thousands = x >= 1e4 && x < MOST_PLAIN ? Math.floor(exponentOf(x) / 3) : 0;
  return inDigits(x / 1000 ** thousands) + SUFFIXES[thousands];
}
