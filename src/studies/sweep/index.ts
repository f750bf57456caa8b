// One parameter of a simulation at several values, on the same random numbers, and where a curve along it passes a level.

export { sweep } from "./sweep.js";
export type { Sweep } from "./types.js";
