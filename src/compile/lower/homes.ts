// Carries round a loop the arrays and objects that an iteration makes and leaves in a variable. None outlasts its iteration,
// so each is copied, as that ends, into a home: one that belongs to the variable, and counts as older than the loop.

import type { Node } from "acorn";
import { BOOLEAN, Register } from "../ir/instructions.js";
import type { Builder, Journal } from "../values/builder.js";
import { optionsOf } from "../values/choose.js";
import { Fields } from "../values/fields.js";
import { LocalList } from "../values/lists.js";
import { Cell, Choice, Unknown, type Value, isIdentity } from "../values/values.js";
import { eachOption } from "./regions.js";

type Movable = Fields | LocalList;

const DEEPEST = 8;
/** The key of a home for arrays of any length. */
const ANY_LENGTH = -1;

export class Homes {
  /** The homes of each cell, by their layout; the cell of each home; and how deep in homes each of their cells lies. */
  readonly #homes = new Map<Cell, Map<string, Movable>>();
  readonly #owners = new Map<Movable, Cell>();
  readonly #depths = new Map<Cell, number>();
  readonly #lengths = new Map<Cell, number>();
  readonly #born: number;
  #hasAliases = false;
  #clones = 0;

  /** `copyList` copies an array that is in memory. */
  constructor(
    readonly b: Builder,
    readonly loop: Node,
    readonly label: number,
    readonly copyList: (list: LocalList, into: LocalList) => void,
  ) {
    this.#born = label - 0.5;
  }

  #isMovable(value: Value): value is Movable {
    return (
      (value instanceof Fields || value instanceof LocalList) && (value.born > this.label || this.#owners.has(value))
    );
  }

  #partsOf(object: Movable): Value[] {
    if (object instanceof Fields) return object.entries(this.b).map(([, part]) => part);
    return object.storage ? [...object.storage.others] : object.items(this.b);
  }

  #hasAlias(value: Value, seen: Set<Movable>): boolean {
    return [...new Set(optionsOf(value))].some((option) => {
      if (!this.#isMovable(option)) return false;
      if (seen.has(option)) return true;
      seen.add(option);
      return this.#partsOf(option).some((part) => this.#hasAlias(part, seen));
    });
  }

  /** The same value with no part in a home, where another copy could overwrite it; but for the homes of `owner`. */
  #detached(value: Value, owner: Cell | undefined, depth: number): Value {
    const { b } = this;
    if (value instanceof Choice)
      return new Choice(
        value.index,
        value.options.map((option) => this.#detached(option, owner, depth)),
      );
    if (!this.#isMovable(value) || (owner && this.#owners.get(value) === owner)) return value;
    if (depth > DEEPEST) b.refuse("this loop nests its objects ever deeper; keep numbers in variables, or in an array");
    const inner = (part: Value): Value => this.#detached(part, undefined, depth + 1);
    if (value instanceof Fields)
      return new Fields(
        b.tick(),
        value.entries(b).map(([name, part]) => [name, inner(part)]),
      );
    if (value.storage && !this.#owners.has(value)) return value;
    const site = b.requirements.partOf(this.loop, `clone ${this.#clones++}`),
      clone = new LocalList(b, value.kind, {
        site,
        isStored: !!value.storage,
        varies: typeof value.length(b) !== "number",
      });
    if (value.storage) this.copyList(value, clone);
    else for (const item of value.items(b)) clone.push(b, inner(item));
    b.write(clone.holes, b.read(value.holes));
    return clone;
  }

  /** What a home's cell holds before the loop, where nothing reads it. It is of a kind that the cell will hold anyway. */
  #placeholder(cell: Cell, value: Value): Value {
    const [first] = optionsOf(value);
    if (this.#isMovable(first)) return this.#homeFor(cell, first);
    if (first instanceof Register) return first.kinds === BOOLEAN ? false : 0;
    return isIdentity(first) && first.born > this.label ? null : first;
  }

  #settle(cell: Cell, value: Value, depth: number): Cell {
    this.#depths.set(cell, depth);
    cell.value = this.#placeholder(cell, value);
    return cell;
  }

  #newHome(object: Movable, length: number, depth: number): Movable {
    const { b } = this,
      born = this.#born;
    if (object instanceof Fields) {
      const home = new Fields(born, []);
      for (const [name, part] of object.entries(b))
        home.slots.set(name, this.#settle(new Cell(undefined, born), part, depth));
      return home;
    }
    const site = b.requirements.partOf(this.loop, `home ${this.#owners.size} ${depth}`),
      home = new LocalList(b, object.kind, { site, born, isStored: !!object.storage, varies: length === ANY_LENGTH });
    // It has its length from before the loop, so no journal may see that as a change.
    const journals = b.journals.splice(0);
    home.resize(b, Math.max(length, 0), Math.max(length, 0));
    b.journals.push(...journals);
    home.cells.forEach((cell, i) => this.#settle(cell, object.at(b, i), depth));
    return home;
  }

  /** Arrays of one cell that have had two lengths share a home of any length. */
  #lengthFor(cell: Cell, list: LocalList): number {
    const length = list.length(this.b),
      isSame = typeof length === "number" && length === (this.#lengths.get(cell) ?? length);
    this.#lengths.set(cell, isSame ? length : ANY_LENGTH);
    return isSame ? length : ANY_LENGTH;
  }

  #homeFor(cell: Cell, object: Movable): Movable {
    const length = object instanceof LocalList ? this.#lengthFor(cell, object) : 0,
      layout = JSON.stringify(
        object instanceof Fields ? [...object.slots.keys()] : [object.kind, length, !object.storage && length >= 0, 0],
      ),
      homes = this.#homes.get(cell) ?? new Map<string, Movable>();
    this.#homes.set(cell, homes);
    if (!homes.has(layout)) {
      const depth = (this.#depths.get(cell) ?? 0) + 1;
      if (depth > DEEPEST)
        this.b.refuse("this loop nests its objects ever deeper; keep numbers in variables, or in an array");
      homes.set(layout, this.#newHome(object, length, depth));
      this.#owners.set(homes.get(layout) as Movable, cell);
      this.b.unsettle(this.#born);
    }
    return homes.get(layout) as Movable;
  }

  #move(cell: Cell, object: Movable): Movable {
    const { b } = this,
      home = this.#homeFor(cell, object);
    if (home instanceof Fields) {
      if (home.slots.size !== (object as Fields).slots.size)
        b.refuse("this object gains a field in a loop; give it all of its fields where it is made");
      for (const [name, part] of (object as Fields).entries(b)) this.#assign(home.slots.get(name) as Cell, part);
    } else if (home.storage) {
      this.copyList(object as LocalList, home);
    } else {
      const items = (object as LocalList).items(b);
      home.resize(b, items.length, items.length);
      items.forEach((item, i) => this.#assign(home.cells[i], item));
      b.write(home.holes, b.read((object as LocalList).holes));
    }
    return home;
  }

  #assign(cell: Cell, value: Value): void {
    const isYoung = (option: Value): option is Movable => this.#isMovable(option) && !this.#owners.has(option),
      moved = (option: Value): Value => (isYoung(option) ? this.#move(cell, option) : option);
    this.b.write(
      cell,
      value instanceof Choice && value.options.some(isYoung) ? eachOption(this.b, value, moved) : moved(value),
    );
  }

  /** Ends an iteration. `journal` has the cells that it wrote. */
  takeIn(journal: Journal): void {
    const { b } = this,
      depthOf = (cell: Cell): number => this.#depths.get(cell) ?? 0,
      cells = [...journal.keys()].filter(
        ({ born, value }) =>
          born < this.label &&
          !(value instanceof Unknown) &&
          optionsOf(value).some((option) => this.#isMovable(option)),
      );
    if (cells.length === 0 || !b.requirements.mayTake("objects are carried round loops")) return;
    const seen = new Set<Movable>();
    if (!this.#hasAliases && cells.some((cell) => depthOf(cell) === 0 && this.#hasAlias(cell.value, seen))) {
      this.#hasAliases = true;
      b.unsettle(this.#born);
    }
    for (const home of this.#owners.keys()) home.isAliased = false;
    this.#clones = 0;
    // All are read before any is written. A home's own cells come first, as a new object may then replace the whole of it.
    const values = cells.sort((x, y) => depthOf(y) - depthOf(x)).map((cell) => this.#detached(cell.value, cell, 0));
    cells.forEach((cell, i) => this.#assign(cell, values[i]));
    for (const home of this.#owners.keys()) home.isAliased = this.#hasAliases;
  }
}
