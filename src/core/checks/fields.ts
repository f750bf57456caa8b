// Fields that `object.name` finds and a spread leaves out: those that are inherited, or not enumerable.

export function hiddenNames(object: object): string[] {
  const names = new Set<string>();
  // The last prototype is `Object.prototype`, of whichever realm.
  const isRoot = (holder: object): boolean => holder !== object && Object.hasOwn(holder, "isPrototypeOf");
  for (let holder = object; holder && !isRoot(holder); holder = Object.getPrototypeOf(holder))
    for (const name of Object.getOwnPropertyNames(holder)) names.add(name);
  for (const name of ["constructor", ...Object.keys(object)]) names.delete(name);
  return [...names];
}

/** `{ ...first, ...second }`, but hidden fields come along, and stay hidden. */
export function mergeFields(first: object = {}, second: object = {}): Record<string, unknown> {
  const merged = { ...first, ...second };
  for (const from of [first, second])
    for (const name of hiddenNames(from).filter((hidden) => from === second || !Object.hasOwn(merged, hidden)))
      Object.defineProperty(merged, name, {
        get: () => Reflect.get(from, name),
        enumerable: false,
        configurable: true,
      });
  return merged;
}

export function hasFields(object: object): boolean {
  return Object.keys(object).length + hiddenNames(object).length > 0;
}
