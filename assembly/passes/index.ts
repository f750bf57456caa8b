// The module that runs compiled functions. It works in the memory of the core.

export { beginProgram, computeOne, resumeProgram } from "./machine";
export * from "./buffers";
export * from "./calls";
