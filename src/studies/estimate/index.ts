// Estimators of one value, and the designs that lower their variance.

export { expectation, integrate, probability, volume } from "./estimators.js";
