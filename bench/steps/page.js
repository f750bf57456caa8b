import * as v from "variates";
import { compile } from "variates/compile";
import { timeStep } from "./time.js";

globalThis.timeStep = (name, n) => timeStep(v, compile, name, n);
