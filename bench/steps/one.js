// node one.js NAME SIZE: times one step in a process of its own.

import * as v from "variates";
import { compile } from "variates/compile";
import { timeStep } from "./time.js";

console.log(JSON.stringify(timeStep(v, compile, process.argv[2], Number(process.argv[3]))));
