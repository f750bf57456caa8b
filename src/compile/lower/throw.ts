// `throw new Error(message)`, whose message is put together only when a trial fails.

import type { AnyNode, ThrowStatement } from "acorn";
import { BOOLEAN, Register } from "../ir/instructions.js";
import { messageOf } from "../syntax/tree.js";
import { Unreachable } from "../values/builder.js";
import { Choice, type Value, isIdentity } from "../values/values.js";
import { evaluate } from "./expressions.js";
import type { Scope } from "./scope.js";

function isText(node: AnyNode): boolean {
  if (node.type === "BinaryExpression") return node.operator === "+" && (isText(node.left) || isText(node.right));
  return node.type === "TemplateLiteral" || (node.type === "Literal" && typeof node.value === "string");
}

function piecesOf(node: AnyNode, scope: Scope): Value[] {
  if (node.type === "TemplateLiteral")
    return node.quasis.flatMap(({ value, tail }, i) => [
      value.cooked,
      ...(tail ? [] : piecesOf(node.expressions[i], scope)),
    ]);
  if (node.type === "BinaryExpression" && isText(node))
    return [...piecesOf(node.left, scope), ...piecesOf(node.right, scope)];
  return [evaluate(node, scope)];
}

export function throwError(node: ThrowStatement, scope: Scope): never {
  const message = messageOf(node),
    pieces = message ? piecesOf(message, scope) : ["an error was thrown"],
    registersIn = (piece: Value): Register[] =>
      piece instanceof Choice
        ? [piece.index, ...piece.options.flatMap(registersIn)]
        : piece instanceof Register
          ? [piece]
          : [];
  const shown = pieces.flatMap(registersIn);
  function textOf(piece: Value, values: readonly number[]): string {
    if (piece instanceof Choice) return textOf(piece.options[values[shown.indexOf(piece.index)]], values);
    if (!(piece instanceof Register)) return isIdentity(piece) ? piece.title : String(piece);
    const value = values[shown.indexOf(piece)];
    return String(piece.kinds === BOOLEAN ? value === 1 : value);
  }
  scope
    .at(node)
    .check(
      "CheckRange",
      NaN,
      0,
      0,
      (_, _min, _max, ...values) => pieces.map((piece) => textOf(piece, values)).join(""),
      shown,
    );
  throw new Unreachable();
}
