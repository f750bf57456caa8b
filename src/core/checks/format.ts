// Numbers as text, the same in every locale.
//
// `figure`, `fixed` and `scientific` are for messages and terminals, and `Number` reads them back. `toPlace` and all that build on
// it are for readers: they group thousands, and write "∞" and "none". Digits are counted in a number's decimal text,
// since a logarithm can round to the wrong side of a power of ten.

/** A number with no error shows so many digits. */
const USUAL_DIGITS = 6;
/** A double holds so many decimal digits for sure. */
const MOST_DIGITS = 15;
/** The most that every engine's `toLocaleString` takes. */
const MOST_DECIMALS = 20;
/** `toPlace` writes an exponent below the first size, and from the second on. */
const LEAST_PLAIN = 1e-5;
export const MOST_PLAIN = 1e15;

/** The power of ten of a finite number's first digit: 2 for 345. */
export const exponentOf = (x: number): number => Number(x.toExponential().split("e")[1]);

/** The nearest number that has so many significant digits. */
export const significant = (x: number, digits: number): number => Number(x.toPrecision(digits));

/** A count, with its noun if one is given: "1,000", "1 row", "1,000 rows". */
export function counted(count: number, one?: string, several = `${one}s`): string {
  const text = count.toLocaleString("en-US");
  return one === undefined ? text : `${text} ${count === 1 ? one : several}`;
}

/** A number in at most so many significant digits: "0.0123", "1.23457e+7". By default six, or all of a whole number. */
export function figure(x: number, digits?: number): string {
  if (digits === undefined && Number.isSafeInteger(x)) return String(x);
  const kept = digits ?? USUAL_DIGITS;
  const near = significant(x, kept);
  // A long row of zeros would pass for digits.
  const isPadded = Number.isFinite(near) && exponentOf(near) >= Math.max(kept, USUAL_DIGITS);
  return isPadded ? near.toExponential(kept - 1) : String(near);
}

/** A number with exactly so many decimals, and never as minus zero: "1.50". */
export function fixed(x: number, decimals: number): string {
  const text = x.toFixed(decimals);
  return Number(text) === 0 ? text.replace("-", "") : text;
}

/** A number in its shortest scientific form: "1e8", "2.5e-3". */
export const scientific = (x: number): string => x.toExponential().replace("+", "");

const isUsable = (error: number): boolean => error > 0 && error < Infinity;

/** The power of ten of the last digit that an error supports. It keeps one digit, or two if the first is a 1 or a 2. */
function placeOf(error: number): number {
  return exponentOf(error) - Number(error.toExponential() < "3");
}

/** As `figure`, with more digits where the error supports them: "100001.234" for an error of 0.005. */
export function figureWithin(x: number, error: number): string {
  if (!isUsable(error) || !Number.isFinite(x) || Number.isSafeInteger(x)) return figure(x);
  const supported = exponentOf(x) + 1 - placeOf(error);
  return figure(x, Math.min(Math.max(supported, USUAL_DIGITS), MOST_DIGITS));
}

/** A number rounded to the place of 10 ** `place`, in the notation that suits a number of the given `size`: "1,234.50". */
export function toPlace(x: number, place: number, size = Math.abs(x)): string {
  if (Number.isNaN(x)) return "none";
  if (!Number.isFinite(x)) return x > 0 ? "∞" : "-∞";
  const last = x === 0 ? place : Math.max(place, exponentOf(x) + 1 - MOST_DIGITS);
  const [digits, power] = x.toExponential().split("e");
  const units = Math.sign(x) * Math.round(Math.abs(Number(`${digits}e${Number(power) - last}`))) || 0;
  const isPlain = size === 0 || (size >= LEAST_PLAIN && size < MOST_PLAIN);
  const shift = isPlain ? 0 : exponentOf(size);
  const decimals = Math.min(Math.max(shift - last, 0), MOST_DECIMALS);
  const text = Number(`${units}e${last - shift}`).toLocaleString("en-US", {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
  });
  return isPlain || units === 0 ? text : `${text}e${shift}`;
}

/** A number in at most so many digits, with all that are before its point: "123,456,789", "0.3". */
export function inDigits(x: number, digits = USUAL_DIGITS): string {
  if (!Number.isFinite(x) || x === 0) return toPlace(x, 0);
  const place = exponentOf(x) + 1 - digits;
  return toPlace(x, Math.abs(x) < MOST_PLAIN ? Math.min(place, 0) : place).replace(
    /\.(\d*?)0*(e|$)/,
    (_, kept, end) => (kept ? `.${kept}` : "") + end,
  );
}

/** A number in just the digits that its error supports: six if it has none, and two if the error is not known. */
export function rounded(x: number, error: number): string {
  if (!isUsable(error)) return inDigits(error === 0 ? x : significant(x, 2));
  return toPlace(x, placeOf(error), Math.max(Math.abs(x), error));
}

/** Such as "1.235 ± 0.012". */
export function withError(x: number, error: number): string {
  if (!isUsable(error) || !Number.isFinite(x)) return rounded(x, error);
  return `${rounded(x, error)} ± ${toPlace(error, placeOf(error), Math.max(Math.abs(x), error))}`;
}

/** Half the width of an interval. */
export const reachOf = ([low, high]: readonly number[]): number => (low === high ? 0 : (high - low) / 2);

/** Such as "1.23 (1.20 to 1.26)", or the same in percent. */
export function withInterval(x: number, interval: readonly number[], isShare = false): string {
  const factor = isShare ? 100 : 1;
  const error = factor * reachOf(interval);
  const size = Math.max(Math.abs(factor * x), error);
  const [value, low, high] = [x, ...interval].map(
    (each) =>
      (isUsable(error) ? toPlace(factor * each, placeOf(error), size) : rounded(factor * each, error)) +
      (isShare && Number.isFinite(each) ? "%" : ""),
  );
  return isUsable(error) && Number.isFinite(x) ? `${value} (${low} to ${high})` : value;
}

/** A share in two digits, or in as many as tell it from all: "34%", "99.91%". */
export function percent(share: number): string {
  const rest = Math.min(share, 1 - share);
  return rest > 0
    ? `${toPlace(100 * share, Math.min(exponentOf(100 * rest) - Number(share < 0.5), 0))}%`
    : `${Math.round(100 * share)}%`;
}
