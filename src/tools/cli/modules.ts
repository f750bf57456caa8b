// Tells a module, which is imported, from a trial's text, which is compiled and never evaluated.

import { type AnyNode, parse } from "acorn";
import { childrenOf, isFunction } from "../../compile/syntax/tree.js";

function isCommonJsExports(node: AnyNode): boolean {
  if (node.type === "Identifier") return node.name === "exports";
  if (node.type !== "MemberExpression") return false;
  const { object, property } = node,
    isModuleExports = object.type === "Identifier" && object.name === "module" && isCommonJsExports(property);
  return isModuleExports || isCommonJsExports(object);
}

/** Whether running a statement exports something. A function runs only if it is called on the spot, as a bundle's wrapper is. */
function exportsSomething(node: AnyNode, isCalled = false): boolean {
  if (node.type.startsWith("Export")) return true;
  if (node.type === "AssignmentExpression" && node.left.type === "MemberExpression" && isCommonJsExports(node.left))
    return true;
  if (isFunction(node) && !isCalled) return false;
  return childrenOf(node).some((child) =>
    exportsSomething(child, node.type === "CallExpression" && child === node.callee),
  );
}

export function isModule(text: string): boolean {
  try {
    return exportsSomething(parse(text, { ecmaVersion: "latest", sourceType: "module" }));
  } catch {
    // It is no JavaScript, but a loader may know it, as one for TypeScript does.
    return /^export\s|^(module\.)?exports\b/m.test(text);
  }
}
