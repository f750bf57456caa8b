import { expose, transfer } from "comlink";
import { installCompiler } from "../compile/json.js";
import { type Task, runTask, transfersOf } from "./tasks.js";

installCompiler();

expose(async (task: Task) => {
  const reply = await runTask(task);
  return transfer(reply, transfersOf(reply));
});
