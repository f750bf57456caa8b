import { expose, transfer } from "comlink";
import { installCompiler } from "../../compile/json.js";
import { CLOSING, type Task, transfersOf } from "./tasks.js";
import { type Rehearsal, work } from "./work.js";

installCompiler();

const close = self.close.bind(self);
self.close = (): void => {
  self.postMessage(CLOSING);
  close();
};

expose(async (task: Task | Rehearsal) => {
  const reply = await work(task);
  return transfer(reply, transfersOf(reply));
});
