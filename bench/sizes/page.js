import { ROWS } from "./calls.js";
import { timeCalls } from "./time.js";

globalThis.timeRow = (name, size) => timeCalls(ROWS[name](size));
