// What is estimated with draws: the parts that all studies share, and then a folder for each study.

export * from "./statistics/index.js";
export * from "./jobs/index.js";
export * from "./fit/index.js";
export * from "./bootstrap/index.js";
export * from "./registry.js";
