export { runTask as work, type Task as Rehearsal } from "./tasks.js";
