// What runs a study: in shards, with progress and checkpoints, on this thread or on others.

export { estimate } from "./async.js";
export type { Estimate, Model, Progress } from "./types.js";
