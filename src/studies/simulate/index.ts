// Trials, the `draw` that they get, and the summary of their results.

export { type Draw, createDraw } from "./draw/draw.js";
export type { SimulationResult } from "./types.js";
export { simulate } from "./simulate.js";
export { type Simulation, simulation } from "./simulation.js";
