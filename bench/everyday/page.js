import { timeTrial } from "./time.js";

globalThis.timeTrial = timeTrial;
