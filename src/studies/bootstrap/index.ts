// The error of a statistic, by resampling its data.

export { type Bootstrap, bootstrap } from "./bootstrap.js";
