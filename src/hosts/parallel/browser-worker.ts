import { expose, transfer } from "comlink";
import { installCompiler } from "../../compile/json.js";
import { CLOSING, type Task, runTask, transfersOf } from "./tasks.js";

installCompiler();

const close = self.close.bind(self);
self.close = (): void => {
  self.postMessage(CLOSING);
  close();
};

expose(async (task: Task) => {
  const reply = await runTask(task);
  return transfer(reply, transfersOf(reply));
});
