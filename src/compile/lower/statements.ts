// Lowers statements, and calls of functions, whose bodies are written out where they are called.

import type {
  AnyNode,
  DoWhileStatement,
  ForOfStatement,
  ForStatement,
  Function as FunctionNode,
  SwitchStatement,
  VariableDeclaration,
  WhileStatement,
} from "acorn";
import type { Operand } from "../ir/instructions.js";
import { RUN_PLAIN } from "../syntax/advice.js";
import type { Parsed } from "../syntax/parse.js";
import { childrenOf, hoistedNames, isFunction, namesIn, statementsOf } from "../syntax/tree.js";
import { type Builder, Unreachable } from "../values/builder.js";
import { ObjectValue } from "../values/objects.js";
import { type Value } from "../values/values.js";
import { bind, bindAll, evaluate } from "./expressions.js";
import { type Loop, lowerLoop } from "./loops.js";
import { listOf } from "./members.js";
import { binary, truthOf } from "./operators.js";
import { type Region, branch, inRegion, onlyIf } from "./regions.js";
import { type Library, Scope, type Source, type Target } from "./scope.js";
import { throwError } from "./throw.js";

const DEEPEST_CALL = 16;
const MOST_CASES = 100;

class Closure extends ObjectValue {
  readonly title = "a function";

  constructor(
    readonly node: FunctionNode,
    readonly scope: Scope,
  ) {
    super();
    this.born = scope.b.tick();
  }

  override call(b: Builder, args: readonly Value[]): Value {
    const { node } = this,
      { place } = b;
    if (++b.depth > DEEPEST_CALL)
      b.refuse(
        `calls are nested more than ${DEEPEST_CALL} deep, as they are in recursion of no fixed depth; use a loop, or ${RUN_PLAIN}`,
      );
    const result = inRegion(b, (region) => {
      const own = new Scope(b, this.scope.source, this.scope, [{ region, by: "return", names: [""] }]);
      if (node.id && node.type === "FunctionExpression") own.define(node.id.name, true, this);
      const parameters = own.inner(),
        names = node.params.flatMap(namesIn);
      for (const name of names) parameters.declare(name, false);
      bindAll(node.params, () => args, parameters, true);
      if (node.body.type !== "BlockStatement") return evaluate(node.body, parameters);
      const body = parameters.inner();
      for (const name of hoistedNames(node.body))
        body.define(name, false, names.includes(name) ? parameters.read(name) : undefined);
      runAll(node.body.body, declareIn(node.body, body));
    });
    b.depth--;
    b.place = place;
    return result;
  }
}

/** Calls the function of a text, after the constants and helpers that stand before it. `lookUp` gives the names from outside. */
export function callParsed(
  b: Builder,
  library: Library,
  lookUp: Source["lookUp"],
  { text, node, before }: Parsed,
  args: () => readonly Value[],
): Value {
  const globals = new Scope(
    b,
    { text, library, lookUp, closureOf: (inner, home) => new Closure(inner, home) },
    undefined,
    [],
  );
  for (const [name, value] of Object.entries(library.globals)) globals.define(name, true, value);
  const scope = declareIn(before, globals.inner()),
    closure = new Closure(node, scope);
  if (node.id) scope.define(node.id.name, true, closure);
  if (before.body.length > 0) {
    if (b.depth > 0) b.refuse("a function in params must be one function; put its constants in params too");
    b.isInConstants = true;
    runAll(before.body, scope);
    b.isInConstants = false;
    b.constantsEnd = b.tick();
  }
  return closure.call(b, args());
}

/** Declares the `let`, `const` and functions of a block statement in its scope. */
function declareIn(node: AnyNode, scope: Scope): Scope {
  for (const statement of statementsOf(node)) {
    if (statement.type === "FunctionDeclaration" && statement.id)
      scope.define(statement.id.name, false, new Closure(statement, scope));
    if (statement.type !== "VariableDeclaration" || (statement.kind === "var" && node.type !== "Program")) continue;
    for (const name of statement.declarations.flatMap(({ id }) => namesIn(id)))
      scope.declare(name, statement.kind === "const");
  }
  return scope;
}

function runAll(statements: readonly AnyNode[], scope: Scope): void {
  for (const statement of statements) run(statement, scope);
}

function declaration({ declarations, kind }: VariableDeclaration, scope: Scope): void {
  for (const { id, init } of declarations)
    if (init || kind !== "var") bind(id, init ? evaluate(init, scope) : undefined, scope, true);
}

function leave(scope: Scope, by: Target["by"], name: string, value?: Value): never {
  return (scope.targets.find((target) => target.by === by && target.names.includes(name)) as Target).region.leave(
    value,
  );
}

/** Trials join at their case, and run on from there. So each case comes after a region that holds all the earlier ones. */
function runSwitch(node: SwitchStatement, outer: Scope): void {
  const { b } = outer,
    { cases } = node,
    subject = evaluate(node.discriminant, outer);
  if (cases.length > MOST_CASES)
    outer.at(node).refuse(`a switch may have at most ${MOST_CASES} cases; look the value up in an array`);
  inRegion(b, (end) => {
    const scope = declareIn(node, outer.inner({ region: end, by: "break", names: [""] })),
      entries: Region[] = [];
    function runUpTo(last: number): void {
      if (last >= 0) {
        inRegion(b, (region) => {
          entries[last] = region;
          runUpTo(last - 1);
        });
        return runAll(cases[last].consequent, scope);
      }
      cases.forEach(({ test }, i) => {
        const value = test && evaluate(test, scope);
        if (test) entries[i].leaveIf(truthOf(b, binary(scope.at(test), "===", subject, value)));
      });
      (entries[cases.findIndex(({ test }) => !test)] ?? end).leave();
    }
    runUpTo(cases.length - 1);
  });
}

function holdsFunction(node: AnyNode): boolean {
  return isFunction(node) || childrenOf(node).some(holdsFunction);
}

type LoopNode = ForStatement | ForOfStatement | WhileStatement | DoWhileStatement;
type Body = (scope: Scope) => void;

function iterationOfList(node: ForOfStatement, outer: Scope, list: Value, count: Scope, body: Body): Loop["iterate"] {
  const { b } = outer,
    { left } = node;
  return (goesOn) => {
    const index = count.read("index") as Operand;
    const items = listOf(outer.at(node.right), list);
    if (!goesOn(b.calculate("Less", index, items.length(b)))) return;
    const scope = declareIn(node, outer.inner()),
      item = items.at(b, index);
    count.initialise("index", b.calculate("Add", index, 1));
    bind(
      left.type === "VariableDeclaration" ? left.declarations[0].id : left,
      item,
      scope,
      left.type === "VariableDeclaration",
    );
    body(scope);
  };
}

function iterationOfTest(node: Exclude<LoopNode, ForOfStatement>, first: Scope, body: Body): Loop["iterate"] {
  // A function made in one iteration keeps that iteration's variables. A loop that repeats keeps no function.
  const renews = node.type === "ForStatement" && holdsFunction(node),
    start = renews ? first.renewed() : first;
  let latest = start;
  return (goesOn, isUnrolled) => {
    let scope = isUnrolled ? latest : start;
    const holdsTest = (): boolean => goesOn(node.test ? truthOf(scope.b, evaluate(node.test, scope)) : 1);
    if (node.type !== "DoWhileStatement" && !holdsTest()) return;
    body(scope);
    if (renews && isUnrolled) scope = latest = scope.renewed();
    if (node.type === "ForStatement" && node.update) evaluate(node.update, scope);
    if (node.type === "DoWhileStatement") holdsTest();
  };
}

function runLoop(node: LoopNode, outer: Scope, labels: readonly string[]): void {
  const { b } = outer,
    names = ["", ...labels];
  let region: Region;
  function body(scope: Scope): void {
    const breakable = scope.inner({ region, by: "break", names: [""] });
    inRegion(b, (next) => run(node.body, breakable.inner({ region: next, by: "continue", names })));
  }
  let iterate: Loop["iterate"];
  if (node.type === "ForOfStatement") {
    const count = outer.inner();
    count.define("index", false, 0);
    iterate = iterationOfList(node, outer, evaluate(node.right, outer), count, body);
  } else {
    const scope = declareIn(node, outer.inner());
    if (node.type === "ForStatement" && node.init) run(node.init, scope);
    iterate = iterationOfTest(node, scope, body);
  }
  inRegion(outer.at(node), (own) => {
    region = own;
    lowerLoop(b, { node, region, outer: outer.targets.map((target) => target.region), iterate });
    throw new Unreachable();
  });
}

function run(node: AnyNode, scope: Scope, labels: readonly string[] = []): void {
  const { b } = scope;
  b.spend(1);
  switch (node.type) {
    case "EmptyStatement":
    case "FunctionDeclaration":
      return;
    case "ExpressionStatement":
      return void evaluate(node.expression, scope);
    case "VariableDeclaration":
      return declaration(node, scope);
    case "BlockStatement":
      return runAll(node.body, declareIn(node, scope.inner()));
    case "IfStatement": {
      const { consequent, alternate } = node,
        test = truthOf(b, evaluate(node.test, scope));
      if (alternate)
        return void branch(
          b,
          test,
          () => run(consequent, scope),
          () => run(alternate, scope),
        );
      return onlyIf(b, test, () => run(consequent, scope));
    }
    case "SwitchStatement":
      return runSwitch(node, scope);
    case "ForStatement":
    case "ForOfStatement":
    case "WhileStatement":
    case "DoWhileStatement":
      return runLoop(node, scope, labels);
    case "LabeledStatement": {
      const { name } = node.label;
      return void inRegion(b, (region) =>
        run(node.body, scope.inner({ region, by: "break", names: [name] }), [...labels, name]),
      );
    }
    case "BreakStatement":
    case "ContinueStatement":
      return leave(scope, node.type === "BreakStatement" ? "break" : "continue", node.label?.name ?? "");
    case "ThrowStatement":
      return throwError(node, scope);
    case "ReturnStatement":
      return leave(scope, "return", "", node.argument ? evaluate(node.argument, scope) : undefined);
    default:
      evaluate(node, scope);
  }
}
