// What a thread of Piscina's does with a task.

import { move, transferableSymbol, valueSymbol } from "piscina";
import { installCompiler } from "../../compile/json.js";
import { type Task, runTask, transfersOf } from "./tasks.js";

installCompiler();

export async function answer(task: Task): Promise<unknown> {
  const reply = await runTask(task);
  return move({ [transferableSymbol]: transfersOf(reply), [valueSymbol]: reply } as never);
}
