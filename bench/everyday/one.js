// node one.js WAY TEXT D3_TEXT

import { timeTrial } from "./time.js";

console.log(JSON.stringify(timeTrial(...process.argv.slice(2))));
