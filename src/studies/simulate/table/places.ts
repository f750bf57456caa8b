// The places that trials have filled, as a tree whose columns grow. The limits on a result are kept here.

import { show } from "../../../core/checks/arguments.js";
import { counted } from "../../../core/checks/format.js";
import { DIMENSION } from "../../../core/distributions/base/vector.js";
import { DEEPEST, ResultError } from "../outline.js";
import {
  type Column,
  type Container,
  type Heading,
  type Kind,
  type MapKey,
  type Step,
  fieldOf,
  isContainer,
  isNumeric,
  rowAt,
} from "./columns.js";

/** The places that hold no others, and the names of all places together, over a whole run. */
export const MOST_PLACES = DIMENSION.max;
export const MOST_NAMES = 65536;
const LONGEST_NAME = 1000;

/** A column starts with room for so many values. It grows to a little over what it is likely to need, but by at most a factor. */
const FIRST_ROOM = 8;
const SPARE_FACTOR = 1.25;
const MOST_GROWTH = 64;
const NO_VALUES = /* @__PURE__ */ new Float64Array(0);

/** What a place is, in all the trials that have a value there. */
type Content = "number" | "text" | Container;

const TITLES = { number: "a number", text: "text", array: "an array", object: "an object", map: "a Map" };

export class GrowingColumn {
  length = 0;
  readonly names: string[] = [];
  #values = NO_VALUES;
  /** There are none while no trial has been skipped. */
  #rows: Uint32Array | undefined;
  #codes: Map<string, number> | undefined;

  /** Its `kind` is "boolean" until it gets a number. */
  constructor(
    readonly place: Place,
    public kind: Kind,
  ) {}

  /** Makes room for so many values in all. */
  reserve(room: number): void {
    if (room <= this.#values.length) return;
    const values = new Float64Array(room);
    values.set(this.#values.subarray(0, this.length));
    this.#values = values;
    if (this.#rows) this.#listRows();
  }

  /** The same for the values of the first `trials`, with room for those that the rest are likely to bring. New memory is slow to touch. */
  #grow(length: number, trials: number): void {
    if (length <= this.#values.length) return;
    const { total } = this.place.places;
    const likely = Math.min(SPARE_FACTOR * length * (total / trials), MOST_GROWTH * length);
    this.reserve(Math.ceil(Math.max(Math.min(Math.max(likely, 2 * this.length, FIRST_ROOM), total), length)));
  }

  #listRows(): Uint32Array {
    const rows = new Uint32Array(this.#values.length);
    if (this.#rows) rows.set(this.#rows);
    else for (let i = 0; i < this.length; i++) rows[i] = i;
    this.#rows = rows;
    return rows;
  }

  push(row: number, value: number): void {
    const { length } = this;
    if (length === this.#values.length) this.#grow(length + 1, row + 1);
    this.#values[length] = value;
    if (this.#rows) this.#rows[length] = row;
    else if (row !== length) this.#listRows()[length] = row;
    this.length = length + 1;
  }

  /** Adds a column of later trials, the first of which has the number `firstRow`. */
  append(column: Column, firstRow: number): void {
    const { length } = this;
    const added = column.values.length;
    if (added === 0) return;
    this.#grow(length + added, firstRow + rowAt(column, added - 1) + 1);
    this.#values.set(column.values, length);
    if (this.#rows || column.rows || firstRow !== length) {
      const rows = this.#rows ?? this.#listRows();
      const own = column.rows;
      for (let i = 0; i < added; i++) rows[length + i] = firstRow + (own ? own[i] : i);
    }
    this.length += added;
  }

  /** The index of a name, if it has been met. */
  findName(name: string): number | undefined {
    return this.#codes?.get(name);
  }

  /** The index of a name, which is added if it is new. */
  codeOf(name: string): number {
    return this.findName(name) ?? this.#addName(name);
  }

  #addName(name: string): number {
    const { place, names } = this;
    if (name.length > LONGEST_NAME)
      throw place.refusal(`text of over ${counted(LONGEST_NAME)} characters`, "return a shorter name", RangeError);
    place.places.countName();
    this.#codes ??= new Map();
    this.#codes.set(name, names.length);
    return names.push(name) - 1;
  }

  /** A column of another table, with its text as indices into the names of this place. */
  recode(column: Column): Column {
    if (!column.names) return column;
    const owner = this.place.column("text");
    const codes = new Int32Array(column.names.length).fill(-1);
    const values = column.values.slice();
    for (let i = 0; i < values.length; i++) {
      const theirs = values[i] | 0;
      if (codes[theirs] < 0) codes[theirs] = owner.codeOf(column.names[theirs]);
      values[i] = codes[theirs];
    }
    return { ...column, names: owner.names, values };
  }

  /** Its values so far. Later ones do not change them. */
  view(): Column {
    const { place, kind, length } = this;
    const names = kind === "text" || kind === "baseline text" ? place.values?.names : undefined;
    const values = this.#values.subarray(0, length);
    const rows = this.#rows?.subarray(0, length);
    return { path: place.path, kind, values, rows, names };
  }
}

export class Place {
  /** It is not known while trials have only had null or undefined here. */
  content: Content | undefined;
  /** Its numbers or its text. */
  values: GrowingColumn | undefined;
  /** That column too, and those of its marks. */
  readonly columns: GrowingColumn[] = [];
  /** In the order in which they were met, which for an array is that of their indices. */
  readonly children: Place[] = [];
  #byKey: Map<MapKey, Place> | undefined;

  /** `key` leads to it from the place that holds it. */
  constructor(
    readonly places: Places,
    readonly path: readonly Step[],
    readonly key: MapKey,
  ) {}

  get field(): string {
    return fieldOf(this.path);
  }

  refusal(what: string, advice: string, Kind: ErrorConstructor = TypeError): ResultError {
    return new ResultError(what, this.field, Kind, advice);
  }

  #hold(content: Content): void {
    if (this.content === content) return;
    if (this.content)
      throw this.refusal(
        `${TITLES[content]} in place of ${TITLES[this.content]}`,
        "a field must be of one kind in all trials, so return null where it has no value",
      );
    this.content = content;
  }

  /** The column for values of a kind. Numbers and booleans share one. */
  column(kind: Kind): GrowingColumn {
    const isValue = isNumeric(kind) || kind === "text";
    if (isValue) this.#hold(kind === "text" ? kind : "number");
    if (isContainer(kind)) this.#hold(kind);
    let column = isValue ? this.values : this.columns.find((each) => each.kind === kind);
    if (!column) {
      column = new GrowingColumn(this, kind);
      this.columns.push(column);
      if (isValue) this.values = column;
    }
    if (kind === "number") column.kind = kind;
    return column;
  }

  /** The same for a mark, and quick once there is one. */
  mark(kind: Kind): GrowingColumn {
    for (const column of this.columns) if (column.kind === kind) return column;
    return this.column(kind);
  }

  #addChild(step: Step, key: MapKey): Place {
    if (this.path.length >= DEEPEST)
      throw new ResultError(`arrays or objects more than ${DEEPEST} deep`, "", RangeError);
    if (typeof key === "string" && key.length > LONGEST_NAME)
      throw this.refusal(`a key of over ${counted(LONGEST_NAME)} characters`, "give it a shorter one", RangeError);
    // A first child takes over from its holder as a place that holds no others.
    if (this.children.length > 0) this.places.countPlace();
    const child = new Place(this.places, [...this.path, step], key);
    this.children.push(child);
    return child;
  }

  item(index: number): Place {
    this.#hold("array");
    for (let next = this.children.length; next <= index; next++) this.#addChild(next, next);
    return this.children[index];
  }

  entry(container: "object" | "map", key: MapKey): Place {
    this.#hold(container);
    this.#byKey ??= new Map();
    return this.#byKey.get(key) ?? this.#addEntry(this.#byKey, container === "map" ? { key } : String(key), key);
  }

  #addEntry(byKey: Map<MapKey, Place>, step: Step, key: MapKey): Place {
    const alike = [String(key), Number(key), key === "true"];
    const twin = alike.find((other) => String(other) === String(key) && byKey.has(other));
    if (twin !== undefined)
      throw this.refusal(
        `a Map with the keys ${show(twin)} and ${show(key)}`,
        "they would be one field, so use one kind",
      );
    const child = this.#addChild(step, key);
    byKey.set(key, child);
    return child;
  }

  /** This place and all within it, each before those that it holds. */
  all(found: Place[] = []): Place[] {
    found.push(this);
    for (const child of this.children) child.all(found);
    return found;
  }
}

function greatest(places: readonly Place[], sizeOf: (place: Place) => number): Place {
  return places.reduce((best, place) => (sizeOf(place) > sizeOf(best) ? place : best));
}

export class Places {
  readonly root: Place = new Place(this, [], "");
  /** The places that hold no others. */
  count = 1;
  #names = 0;

  /** `total` is the most trials that its columns will hold. */
  constructor(public total: number) {}

  countPlace(): void {
    if (this.count < MOST_PLACES) {
      this.count++;
      return;
    }
    const widest = greatest(this.root.all(), ({ children }) => children.length);
    const [what, advice] =
      widest.content === "array"
        ? [`an array of over ${counted(widest.children.length)} items`, "return fewer of them, or only its length"]
        : [
            `over ${counted(widest.children.length)} different keys`,
            "leave out keys that seldom come again, such as ids",
          ];
    throw widest.refusal(what, `all trials together may fill ${counted(MOST_PLACES)} places, so ${advice}`, RangeError);
  }

  countName(): void {
    if (this.#names < MOST_NAMES) {
      this.#names++;
      return;
    }
    const richest = greatest(this.root.all(), ({ values }) => values?.names.length ?? 0);
    const { names } = richest.values as GrowingColumn;
    throw richest.refusal(
      `over ${counted(names.length)} different names (such as ${show(names.at(-1))})`,
      `all fields together may have ${counted(MOST_NAMES)}, so leave out text that seldom comes again, such as an id, and return a number as a number`,
      RangeError,
    );
  }

  /** The place at the end of a path, which is made if it is new. */
  at(path: readonly Step[]): Place {
    let place = this.root;
    for (const step of path) {
      if (typeof step === "number") place = place.item(step);
      else place = typeof step === "string" ? place.entry("object", step) : place.entry("map", step.key);
    }
    return place;
  }

  columnFor({ path, kind }: Heading): GrowingColumn {
    return this.at(path).column(kind);
  }

  /** In the order of the result. */
  columns(): GrowingColumn[] {
    return this.root.all().flatMap((place) => place.columns);
  }
}
