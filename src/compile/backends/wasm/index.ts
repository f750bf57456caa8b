// Writes WebAssembly for a program: fused loops, and functions that take a whole trial.

import type { Generators } from "../machine/engines.js";
import { fuse } from "./fusion.js";
import { writeWhole } from "./whole.js";

export const GENERATORS: Generators = { fuse, writeWhole };
