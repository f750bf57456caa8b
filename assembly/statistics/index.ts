// A second module, for summaries and estimates, so that a bundle that only draws leaves it out. It works in the
// first one's memory.

export * from "./columns";
export * from "./diagnostics";
export * from "./ranks";
export * from "./sensitivity";
export * from "./sort";
export * from "./summaries";
