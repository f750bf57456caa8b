// The studies that are jobs. A line here makes a study public, and lets `fromJSON`, pools and clusters find it by its name.

export * from "./estimate/index.js";
export * from "./simulate/index.js";
export * from "./compare/index.js";
export * from "./sobol/index.js";
export * from "./tail/index.js";
export * from "./mcmc/index.js";
export * from "./sweep/index.js";
