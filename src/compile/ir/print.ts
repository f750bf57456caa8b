// A list of instructions as text.

import { Input, type Instruction, type Memory, type Operand, type Table, effectOf } from "./instructions.js";
import { OPERATIONS } from "./operations.js";

/** Numbers things from 0, in the order in which they are first asked for. */
function numbering<T>(): (item: T) => number {
  const numbers = new Map<T, number>();
  return (item) => {
    if (!numbers.has(item)) numbers.set(item, numbers.size);
    return numbers.get(item) as number;
  };
}

class Printer {
  readonly #register = numbering<number>();
  readonly #label = numbering<number>();
  readonly #array = numbering<Memory>();
  readonly #table = numbering<Table>();

  constructor(readonly varying: ReadonlySet<number>) {}

  operand(operand: Operand): string {
    if (typeof operand === "number") return Object.is(operand, -0) ? "-0" : String(operand);
    if (operand instanceof Input) return `⟨${operand.value}⟩`;
    return `${this.varying.has(operand.id) ? "v" : "u"}${this.#register(operand.id)}`;
  }

  #row(memory: Memory | undefined): string {
    return memory ? `array${this.#array(memory)} = ` : "";
  }

  /** The instruction without the register that it writes. */
  action(instruction: Instruction): string {
    const args = instruction.args.map((arg) => this.operand(arg)),
      [a, b, c] = args;
    switch (instruction.op) {
      case "Copy":
        return a;
      case "LookUp":
        return `table${this.#table(instruction.table)}[${a}]`;
      case "Search":
        return `search(table${this.#table(instruction.table)}, ${a})`;
      case "Read":
        return `input[${[instruction.column, ...args].join(" + ")}]`;
      case "Write":
        return `output[${[instruction.column, ...args.slice(1)].join(" + ")}] = ${a}`;
      case "Load":
        return `array${this.#array(instruction.memory)}[${a}]`;
      case "Store":
        return `array${this.#array(instruction.memory)}[${b}] = ${a}`;
      case "CheckRange":
      case "CheckIndex":
        return `check ${b} <= ${a} <= ${c}${instruction.op === "CheckIndex" ? ", whole" : ""}`;
      case "Task":
        return `${instruction.title}(${args.join(", ")})`;
      case "Buffered":
        return `${this.#row(instruction.memory)}draw(${instruction.title})`;
      case "Quantile":
        return `${this.#row(instruction.memory)}${instruction.title}.quantile(coordinate ${a})`;
      case "Open":
        return `region ${this.#label(instruction.label)} {`;
      case "Loop":
        return "loop {";
      case "Close":
        return "}";
      case "Repeat":
        return "} repeat";
      case "Exit":
        return `leave ${this.#label(instruction.label)}${a === "1" ? "" : ` ${instruction.unless ? "unless" : "if"} ${a}`}`;
      case "End":
        return "end";
      default: {
        const { js = instruction.op } = OPERATIONS[instruction.op];
        return /^\w/.test(js) ? `${js}(${args.join(", ")})` : `${a} ${js} ${b}`;
      }
    }
  }
}

/** One line for each instruction. Its margin has "|" in a fused loop, and "js" for a call into JavaScript. */
export function print(code: readonly Instruction[], varying: ReadonlySet<number>): string[] {
  const printer = new Printer(varying),
    lines: string[] = [],
    /** The open regions and loops. A loop that every trial leaves in its first iteration has no `Repeat`. */
    open: number[] = [];
  let fusedUpTo = -1;
  code.forEach((instruction, at) => {
    if (instruction.op === "Fused") return void (fusedUpTo = at + instruction.length);
    if (instruction.op === "Close" || instruction.op === "Repeat") open.length = open.indexOf(instruction.label);
    const action = printer.action(instruction),
      margin = at <= fusedUpTo ? "|" : effectOf(instruction) === "calls the host" ? "js" : "";
    lines.push(
      `${margin.padEnd(3)}${"  ".repeat(open.length)}${instruction.out ? `${printer.operand(instruction.out)} = ` : ""}${action}`,
    );
    if (instruction.op === "Open" || instruction.op === "Loop") open.push(instruction.label);
  });
  return lines;
}
