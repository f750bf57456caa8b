// A module for quasi-random points, and for what uniforms become: quantiles and paths. It works in the core's memory.

export * from "./paths";
export * from "./quantiles";
export * from "./sobol";
