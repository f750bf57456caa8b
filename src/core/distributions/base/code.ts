// The call that makes a distribution, as JavaScript.

import { compiledOf } from "./compiled.js";

/** The parameters of a spec that its function takes by position, in that order. */
const POSITIONAL = ["distribution", "data", "parts", "links", "family", "params"];
const DEEPEST = 12;

/** The arguments of the call that a spec stands for. */
export function argumentsOf(params: Record<string, unknown>): unknown[] {
  const entries = Object.entries(params).filter(([, value]) => value !== undefined),
    named = entries.filter(([name]) => !POSITIONAL.includes(name));
  const byPosition = entries.flatMap(([name, value]) =>
    POSITIONAL.includes(name) ? [name === "family" ? { info: { name: value } } : value] : [],
  );
  return named.length > 0 ? [...byPosition, Object.fromEntries(named)] : byPosition;
}

export function callAsCode(name: string, args: readonly unknown[], depth = 0): string {
  const given = args.filter((arg) => arg !== undefined);
  return `${name}(${given.map((arg) => asCode(arg, depth + 1)).join(", ")})`;
}

function asCode(value: unknown, depth: number, key?: string): string {
  const compiled = compiledOf(value),
    family = (value as { info?: { name: string } } | undefined)?.info;
  if (depth > DEEPEST) return "…";
  if (compiled) return callAsCode("compile", [compiled.text, compiled.params], depth);
  if (family) return family.name;
  if (typeof value === "string") return key === "family" ? value : JSON.stringify(value);
  if (Array.isArray(value) || ArrayBuffer.isView(value))
    return `[${Array.from(value as unknown[], (item) => asCode(item, depth + 1)).join(", ")}]`;
  if (typeof value !== "object" || !value || "fingerprint" in value) return String(value);
  const fields = Object.entries(value).flatMap(([name, part]) =>
    part === undefined
      ? []
      : `${/^[a-z_$][\w$]*$/i.test(name) ? name : JSON.stringify(name)}: ${asCode(part, depth + 1, name)}`,
  );
  return fields.length > 0 ? `{ ${fields.join(", ")} }` : "{}";
}
