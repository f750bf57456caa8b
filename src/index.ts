// The main entry point.

export * from "./core/index.js";
export * from "./studies/index.js";
