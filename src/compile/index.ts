// The entry point `variates/compile`. Importing it also lets `fromJSON` read what holds a compiled function.

import { installCompiler } from "./json.js";

export { compile } from "./compile.js";
export { explain } from "./explain.js";

installCompiler();
