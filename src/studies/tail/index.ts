// The probabilities of rare events, by subset simulation.

export { tailProbability } from "./tail-probability.js";
