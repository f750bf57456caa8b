import { move, transferableSymbol, valueSymbol } from "piscina";
import { installCompiler } from "../../compile/json.js";
import { type Task, transfersOf } from "./tasks.js";
import { type Rehearsal, work } from "./work.js";

installCompiler();

export default async function answer(task: Task | Rehearsal): Promise<unknown> {
  const reply = await work(task);
  return move({ [transferableSymbol]: transfersOf(reply), [valueSymbol]: reply } as never);
}
