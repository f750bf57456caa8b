// A trial that picks one of many arrays, or one of many objects, reads it as a part of one long array: a pool.

import { type Instruction, type Memory, type Register, memoryOf } from "../ir/instructions.js";

export class Pools {
  /** The members of each memory's pool. */
  readonly #members = new Map<Memory, Set<Memory>>();
  readonly #tables: [table: Float64Array, memories: readonly Memory[]][] = [];

  /** Puts memories in one pool, and gives a table of their offsets from the first. It is filled in once their lengths are final. */
  offsetsOf(memories: readonly Memory[]): Float64Array {
    const pools = new Set(memories.map((memory) => this.#members.get(memory) ?? new Set([memory]))),
      members = pools.size === 1 ? [...pools][0] : new Set([...pools].flatMap((pool) => [...pool])),
      table = new Float64Array(memories.length);
    for (const memory of members) this.#members.set(memory, members);
    this.#tables.push([table, memories]);
    return table;
  }

  /** The same code, with each member of a pool in its place there. */
  join(code: Instruction[], newRegister: () => Register): Instruction[] {
    if (this.#tables.length === 0) return code;
    const places = new Map<Memory | undefined, { pool: Memory; offset: number }>();
    for (const members of new Set(this.#members.values())) {
      const pool = { length: 0 };
      for (const memory of members) {
        places.set(memory, { pool, offset: pool.length });
        pool.length += memory.length;
      }
    }
    const offsetOf = (memory: Memory): number => places.get(memory)?.offset as number;
    for (const [table, memories] of this.#tables)
      table.set(memories.map((memory) => offsetOf(memory) - offsetOf(memories[0])));
    // Members that are evenly spaced, as they mostly are, need no table.
    const strides = new Map(
      this.#tables.flatMap(([table]) =>
        table.every((offset, i) => offset === i * table[1]) ? [[table, table[1]]] : [],
      ),
    );
    return code.flatMap((instruction): Instruction[] => {
      const stride = instruction.op === "LookUp" ? strides.get(instruction.table) : undefined;
      if (stride !== undefined)
        return [{ op: "Multiply", out: instruction.out as Register, args: [instruction.args[0], stride] }];
      const place = places.get(memoryOf(instruction));
      if (!place || (instruction.op !== "Load" && instruction.op !== "Store")) return [instruction];
      const { pool: memory, offset } = place,
        others = instruction.args.slice(0, -1),
        index = instruction.args[others.length];
      if (typeof index === "number") return [{ ...instruction, memory, args: [...others, index + offset] }];
      if (offset === 0) return [{ ...instruction, memory }];
      const out = newRegister();
      return [
        { op: "Add", out, args: [index, offset] },
        { ...instruction, memory, args: [...others, out] },
      ];
    });
  }
}
