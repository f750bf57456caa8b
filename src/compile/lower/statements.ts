// Lowers statements, and calls of functions, whose bodies are written out where they are called.

import type { AnyNode, Function as FunctionNode, SwitchStatement, ThrowStatement, VariableDeclaration } from "acorn";
import type { Variable } from "../bind/bind.js";
import type { Cell, Frame } from "../plan/sites.js";
import type { Value } from "../plan/values.js";
import { RUN_PLAIN } from "../syntax/advice.js";
import type { Builder } from "./builder.js";
import { enter, evaluate } from "./expressions.js";
import { type LoopNode, iterationOf } from "./iteration.js";
import { GivenList } from "./lists.js";
import { lowerLoop } from "./loops.js";
import { type ObjectValue, Transient } from "./objects.js";
import { equality } from "./operators.js";
import { assignElements, assignTo } from "./patterns.js";
import { type Region, branch, inRegion, onlyIf } from "./regions.js";
import { type Lowerer, Scope, type Source, type Target } from "./scope.js";
import { failWith } from "./text.js";
import { truthOf } from "./unions.js";

const DEEPEST_CALL = 16;
const MOST_CASES = 100;

const LOWERER: Lowerer = { evaluate, closureOf: (node, scope) => new Closure(node, scope) };

class Closure extends Transient {
  readonly title = "a function";
  readonly #source: Source;
  /** The cells that it uses from the functions around it, and for an arrow their `this`. */
  readonly #captured = new Map<Variable, Cell>();
  readonly #self: Value;

  constructor(
    readonly node: FunctionNode,
    scope: Scope,
  ) {
    super(scope.at(node), "function");
    const { captured, arrowsWithThis } = scope.source.bound;
    this.#source = scope.source;
    this.#self = arrowsWithThis.has(node) ? scope.self : undefined;
    for (const variable of captured.get(node) ?? []) {
      const cell = scope.cells.get(variable);
      if (cell) this.#captured.set(variable, cell);
    }
  }

  override get isFunction(): boolean {
    return true;
  }

  isSameIn(loop: Frame): boolean {
    return this.#self === undefined && ![...this.#captured.values()].some(({ frame }) => loop.contains(frame));
  }

  override call(b: Builder, args: readonly Value[], given?: Value): Value {
    const { node } = this;
    const { place } = b;
    if (b.calls >= DEEPEST_CALL)
      b.refuse(
        `calls are nested more than ${DEEPEST_CALL} deep, as they are in recursion of no fixed depth; use a loop, or ${RUN_PLAIN}`,
      );
    const self = node.type === "ArrowFunctionExpression" ? this.#self : given;
    const result = inRegion(b, (region) => {
      b.calls++;
      b.context = b.site(node);
      const targets = [{ region, by: "return", names: [""] } as const];
      const scope = new Scope(b, this.#source, LOWERER, new Map(this.#captured), self, targets);
      scope.declare(node);
      for (const name of node.id ? scope.variablesOf(node.id) : []) scope.define(name, this);
      assignElements(node.params, new GivenList(args), scope, true);
      if (node.body.type !== "BlockStatement") return evaluate(node.body, scope);
      scope.hoist(node);
      runAll(node.body.body, scope);
    });
    b.place = place;
    return result;
  }
}

/** The function of a text, once the constants and helpers that stand before it have been made. */
export function functionOf(b: Builder, source: Source): ObjectValue {
  const { program, before, node } = source.bound;
  const scope = new Scope(b, source, LOWERER, new Map(), undefined, []);
  scope.declare(program);
  scope.hoist(program);
  runAll(before, scope);
  return new Closure(node, scope);
}

function runAll(statements: readonly AnyNode[], scope: Scope): void {
  for (const statement of statements) run(statement, scope);
}

function declaration({ declarations, kind }: VariableDeclaration, scope: Scope): void {
  for (const { id, init } of declarations)
    if (init || kind !== "var") assignTo(id, init ? evaluate(init, scope) : undefined, scope, true);
}

function leave(scope: Scope, by: Target["by"], name: string, value?: Value): never {
  const target = scope.targets.find((each) => each.by === by && each.names.includes(name)) as Target;
  return target.region.leave(value);
}

/** Trials join at their case, and run on from there. So each case comes after a region that holds all the earlier ones. */
function runSwitch(node: SwitchStatement, outer: Scope): void {
  const { b } = outer;
  const { cases } = node;
  const subject = evaluate(node.discriminant, outer);
  if (cases.length > MOST_CASES)
    outer.at(node).refuse(`a switch may have at most ${MOST_CASES} cases; look the value up in an array`);
  inRegion(b, (end) => {
    const scope = outer.within({ region: end, by: "break", names: [""] });
    const entries: Region[] = [];
    function runUpTo(last: number): void {
      if (last >= 0) {
        inRegion(b, (region) => {
          enter(b);
          entries[last] = region;
          runUpTo(last - 1);
        });
        return runAll(cases[last].consequent, scope);
      }
      cases.forEach(({ test }, i) => {
        const value = test && evaluate(test, scope);
        if (test) entries[i].leaveIf(equality(scope.at(test), subject, value));
      });
      (entries[cases.findIndex(({ test }) => !test)] ?? end).leave();
    }
    scope.declare(node);
    scope.hoist(node);
    runUpTo(cases.length - 1);
  });
}

function runLoop(node: LoopNode, scope: Scope, labels: readonly string[]): void {
  const { b } = scope;
  let region: Region;
  function body(): void {
    const breakable = scope.within({ region, by: "break", names: [""] });
    inRegion(b, (next) => run(node.body, breakable.within({ region: next, by: "continue", names: ["", ...labels] })));
  }
  scope.declare(node);
  if (node.type === "ForStatement" && node.init) run(node.init, scope);
  const iteration = iterationOf(node, scope, body);
  inRegion(scope.at(node), (own) => {
    region = own;
    lowerLoop(b, { role: "statement", region, isCountSure: false, ...iteration });
  });
}

function runThrow(node: ThrowStatement, scope: Scope): never {
  const { argument } = node;
  const isMade = "callee" in argument && argument.callee.type === "Identifier" && scope.lacks(argument.callee);
  const message = isMade ? argument.arguments[0] : argument;
  const value = message && message.type !== "SpreadElement" ? evaluate(message, scope) : "an error was thrown";
  return failWith(scope.at(node), value);
}

function runOne(node: AnyNode, scope: Scope, labels: readonly string[]): void {
  const { b } = scope;
  switch (node.type) {
    case "EmptyStatement":
    case "FunctionDeclaration":
      return;
    case "ExpressionStatement":
      return void evaluate(node.expression, scope);
    case "VariableDeclaration":
      return declaration(node, scope);
    case "BlockStatement":
      scope.declare(node);
      scope.hoist(node);
      return runAll(node.body, scope);
    case "IfStatement": {
      const { consequent, alternate } = node;
      const test = truthOf(b, evaluate(node.test, scope));
      if (!alternate) return onlyIf(b, test, () => run(consequent, scope));
      return void branch(
        b,
        test,
        () => run(consequent, scope),
        () => run(alternate, scope),
      );
    }
    case "SwitchStatement":
      return runSwitch(node, scope);
    case "ForStatement":
    case "ForOfStatement":
    case "ForInStatement":
    case "WhileStatement":
    case "DoWhileStatement":
      return runLoop(node, scope, labels);
    case "LabeledStatement": {
      const { name } = node.label;
      return void inRegion(b, (region) =>
        run(node.body, scope.within({ region, by: "break", names: [name] }), [...labels, name]),
      );
    }
    case "BreakStatement":
    case "ContinueStatement":
      return leave(scope, node.type === "BreakStatement" ? "break" : "continue", node.label?.name ?? "");
    case "ThrowStatement":
      return runThrow(node, scope);
    case "ReturnStatement":
      return leave(scope, "return", "", node.argument ? evaluate(node.argument, scope) : undefined);
    default:
      evaluate(node, scope);
  }
}

function run(node: AnyNode, scope: Scope, labels: readonly string[] = []): void {
  enter(scope.b);
  runOne(node, scope, labels);
  scope.b.nesting--;
}
