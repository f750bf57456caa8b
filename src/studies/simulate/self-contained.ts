// Whether a trial's text shows that it cannot tell an object from a copy of it.
//
// To tell, it must compare two objects, or call something that may. Any text that is not plainly free of both counts as able to, so the
// text decides how quick a trial is, and never what it does.

/** An arrow function, a function or a method, up to its first parameter if that is a plain name. */
const HEAD = /^(?:([\w$]+)\s*=>|(?:function\b\s*)?[\w$]*\s*\(\s*([\w$]*))/;
/** A test of equality, unless a literal is on its right; and the other ways to compare, or to hide a name. */
const MAY_COMPARE =
  /[=!]=(?!=|\s*(?:[\d"'-]|(?:null|undefined|true|false)\b))|\b(?:switch|new|native code)\b|\\u|`|\/\*/;
/** What stands before the bracket of a call: a name, a name and a method, or the end of any other expression. */
const CALLEE = /(?:([\w$]*)\s*(\.)\s*)?([\w$]+|[)\]]|\?\.)\s*\(/g;
const KEYWORDS = ["if", "for", "while", "return", "else", "of", "in", "typeof", "function"];

export function isSelfContained(trial: object): boolean {
  const text = Function.prototype.toString.call(trial);
  const [head, bare, bracketed] = HEAD.exec(text) ?? [];
  if (head === undefined || MAY_COMPARE.test(text)) return false;
  const draw = bare ?? bracketed;
  return [...text.slice(head.length).matchAll(CALLEE)].every(([, owner, dot, name]) =>
    dot ? owner === "Math" || (owner !== "" && owner === draw) : name === draw || KEYWORDS.includes(name),
  );
}
