import { move, transferableSymbol, valueSymbol } from "piscina";
import { installCompiler } from "../compile/json.js";
import { weighInWorker } from "./ballast.js";
import { type Task, runTask, transfersOf } from "./tasks.js";

installCompiler();

export default async function work(task: Task): Promise<unknown> {
  weighInWorker(task);
  const reply = await runTask(task);
  return move({ [transferableSymbol]: transfersOf(reply), [valueSymbol]: reply } as never);
}
