// The recipe of each family that can be fitted, by its name.

export { vonMises } from "./angles.js";
export { logUniform, pert, semicircle, triangular, uniform } from "./bounded.js";
export * from "./counts.js";
export { cauchy, gumbel, laplace, logLogistic, logNormal, logistic, normal, studentT, weibull } from "./placed.js";
export * from "./shaped.js";
export * from "./sufficient.js";
