// Has every program that a test compiles checked after each pass.

import { inspection } from "../../src/compile/ir/optimise.js";
import { verify } from "../../src/compile/ir/verify.js";

inspection.afterPass = verify;
