import { move, transferableSymbol, valueSymbol } from "piscina";
import { installCompiler } from "../../compile/json.js";
import { type Task, runTask, transfersOf } from "./tasks.js";
import { inheritTsx } from "./tsx.js";

inheritTsx();
installCompiler();

export default async function answer(task: Task): Promise<unknown> {
  const reply = await runTask(task);
  return move({ [transferableSymbol]: transfersOf(reply), [valueSymbol]: reply } as never);
}
