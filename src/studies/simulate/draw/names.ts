// A name that a family does not take must be an error in every call, however rare. To look for one, V8 has to make the call's object of
// parameters, which it otherwise never does, and that about doubles the time of a draw.
//
// Most trials write each name out, as in `draw.normal({ mean: 0, sd })`. Where the text shows that for every use of `draw`, no call
// needs the look. Whatever is not of that one form gets it, so the text decides how quick a trial is, and never what it does.

/** The first parameter of an arrow function, a function or a method, if that is a plain name. */
const FIRST_PARAMETER = /^(?:([\w$]+)\s*=>|(?:function\s+)?[\w$]*\s*\(\s*([\w$]+)\s*[,)])/;
/** Ways to reach a parameter without writing its name. */
const INDIRECT = /\b(?:arguments|eval)\b|\\u/;
const WORD = /[\w$]+/g;
/** After `draw`: a call of it or of a method, up to the first sign of the arguments. */
const CALL = /\s*(?:\.\s*(\w+)\s*)?\(\s*(\S)/y;
/** The start of text, a comment or a regular expression, in which a bracket need not be one. A slash after a value divides. */
const OPAQUE = /["'`]|\/[/*]|(?:[^\w$)\]\s]|\b(?:typeof|void|in|of|instanceof|new|return|case|delete|throw))\s*\//;
const FIELD = /^\s*(?:(\w+)\s*(?::|$)|$)/;

/** The names that a method takes: none for what is no method, and undefined for one that checks its own arguments. */
type NamesOf = (method: string) => readonly string[] | undefined;

/** The fields of the object whose brace is at `start`, without what their brackets hold, if it is a whole argument. */
function fieldsAt(text: string, start: number): string[] | undefined {
  let outermost = "";
  let depth = 1;
  let end = start + 1;
  for (; depth > 0 && end < text.length; end++) {
    if (")]}".includes(text[end])) depth--;
    else if (depth === 1) outermost += text[end];
    if ("([{".includes(text[end])) depth++;
  }
  const isWhole = text.slice(end).trimStart().startsWith(")");
  return isWhole && !OPAQUE.test(text.slice(start, end)) ? outermost.split(",") : undefined;
}

function isPlainCall(text: string, start: number, namesOf: NamesOf): boolean {
  CALL.lastIndex = start;
  const [call, method, sign] = CALL.exec(text) ?? [];
  if (call === undefined) return false;
  const names = method === undefined ? undefined : namesOf(method);
  if (!names) return true;
  if (names.length === 0) return false;
  if (sign === ")") return true;
  const isOwn = (field: string): boolean => {
    const [match, name] = FIELD.exec(field) ?? [];
    return match !== undefined && (name === undefined || names.includes(name));
  };
  return sign === "{" && (fieldsAt(text, start + call.length - 1)?.every(isOwn) ?? false);
}

/** Whether a trial's text shows that it gives no family a name but its own. */
export function showsAllNames(text: string, namesOf: NamesOf): boolean {
  const [head, bare, bracketed] = FIRST_PARAMETER.exec(text) ?? [];
  if (head === undefined || INDIRECT.test(text)) return false;
  const draw = bare ?? bracketed;
  const uses = [...text.matchAll(WORD)].filter(({ 0: word, index }) => word === draw && index >= head.length);
  return uses.every(({ index }) => isPlainCall(text, index + draw.length, namesOf));
}
