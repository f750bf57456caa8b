// All the modules as one, for a host that takes WebAssembly only as a file.

export * from "../index";
export * from "../chains/index";
export * from "../fitting/index";
export * from "../composition/index";
export * from "../passes/index";
export * from "../points/index";
export * from "../statistics/index";
