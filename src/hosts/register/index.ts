// variates/register, which is imported for its effect: `Math.random` follows the seed inside a plain trial.

import { installMathRandom } from "./install.js";

installMathRandom();
