// A standard variable is drawn first and scaled after, so an extreme scale is refused if the draw may be out of range by then.

import { wrongValue } from "../../checks/arguments.js";
import type { LawHandle } from "./declaration.js";
import { LawDistribution } from "./law.js";

/** A scale from the least of these to the most brings back only values that are as near to the ends of a double's range. */
export const LEAST_ORDINARY = 1e-28;
export const MOST_ORDINARY = 1e28;
/** No uniform reaches this far into a tail. */
const UNREACHED = 1e-17;
const STANDARD: Record<string, number> = { location: 0, scale: 1, rate: 1 };

export const isOrdinary = (size: number): boolean => (size >= LEAST_ORDINARY && size <= MOST_ORDINARY) || size === 0;

/** `shown` is the parameter's name in the error. */
export function checkScale(
  call: string,
  handle: LawHandle,
  values: readonly number[],
  index: number,
  shown?: string,
): void {
  const size = values[index];
  if (isOrdinary(size)) return;
  const { parameters } = handle.law;
  const { name } = parameters[index];
  const standard = values.map((value, i) => STANDARD[parameters[i]?.name] ?? value);
  const { cdf, sf } = new LawDistribution(handle, standard, 0);
  const enlarges = name === "scale" ? size > 1 : size < 1;
  const lost = enlarges ? cdf(1e-307) - cdf(0) : cdf(-1e308) + sf(1e308);
  if (lost > UNREACHED)
    throw wrongValue(call, shown ?? name, "from 1e-28 to 1e28 where the tails are this extreme", size);
}
