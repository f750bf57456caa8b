// All that the rest of the library sees of the kernel: spans of its memory, and typed calls that take them.

export { exp, expm1, log, log1p, logGamma, logGammaStep, pow, stepDouble } from "./calls.js";
export * from "./columns.js";
export * from "./copier.js";
export { type StreamId, keepingEngine, seedBlock, seedDraw, seedPilot, useKey } from "./engine.js";
export * from "./hash.js";
export * from "./hex.js";
export { LARGEST_CACHED } from "./instance.js";
export * from "./items.js";
export * from "./lane.js";
export * from "./laws.js";
export { init } from "./modules.js";
export * as kernel from "./operations.js";
export { Relation } from "./operations.js";
export { type Resume, includePassesInInit, linkToPasses, tablesOfPasses } from "./passes.js";
export * from "./span.js";
export * from "./tables/alias.js";
export * from "./tables/law.js";
export * from "./tables/layouts.js";
export * from "./tables/table.js";
