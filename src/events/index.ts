// The entry point `variates/events`: processes that wait for time to pass, and for what they share.

export type { Level } from "./level.js";
export type { Handle, Steps, Wait } from "./process.js";
export type { Resource } from "./resource.js";
export type { Store } from "./store.js";
export { type World, createWorld } from "./world.js";
