// A module for the walkers of Markov chains. It works in the core's memory, and is given its random numbers.

export * from "./bounds";
export * from "./moves";
