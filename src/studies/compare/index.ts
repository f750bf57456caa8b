// Scenarios compared on the same random numbers.

export { type Comparison, compare } from "./compare.js";
