// node one.js ROW SIZE

import { ROWS } from "./calls.js";
import { timeCalls } from "./time.js";

const [name, size] = process.argv.slice(2);
console.log(JSON.stringify(timeCalls(ROWS[name](Number(size)))));
