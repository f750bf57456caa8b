// Takes out of bundled packages what the library never uses, and must not carry. An edit that no longer applies fails the build.

/** By the end of a file's path: patterns, each with its replacement. */
const EDITS = {
  // As it is imported, the loader makes a TextDecoder, for strings that the kernel never has, and assigns `Object.hasOwn`, which every
  // host has already. Some hosts have no TextDecoder, and some freeze `Object`. It also wraps the exports of each instance, which the
  // kernel calls directly, and adds imports for messages, which the kernel never has.
  "@assemblyscript/loader/index.js": [
    [/const utf16 = .*?;/, ""],
    [/Object\.hasOwn = .*?\n\};/s, ""],
    [/(?<!function )postInstantiate\(extended, (\w+\.)?instance\)/g, "$1instance.exports"],
    [/const extended = preInstantiate\(imports\);/g, ""],
  ],
  // linkedom would load a native canvas if there were one, and no picture needs it.
  "linkedom/commonjs/canvas.cjs": [[/.*/s, 'module.exports = require("./canvas-shim.cjs");']],
  // Its parser of CSS serves only the `sheet` of a style element, which nothing reads.
  "linkedom/esm/html/style-element.js": [
    [/import \{parse\} from 'cssomnom\/parse';/, ""],
    [/parse\(this\.textContent\)/, "null"],
  ],
  // A megabyte of letter statistics tells languages and legacy encodings apart. Windows-1252 is the only such encoding that is read.
  "jschardet/build/models/index.js": [
    [
      /function loadModelData\(\) \{.*?\n\}/s,
      "function loadModelData() { return { models: new Map(), norms: new Map() }; }",
    ],
    [/import \{ readBytes as readModelsBin \}.*/, ""],
  ],
};

export const trimDependencies = {
  name: "trim dependencies",
  transform(code, id) {
    const path = id.replaceAll("\\", "/");
    const file = Object.keys(EDITS).find((ending) => path.endsWith(ending));
    return EDITS[file]?.reduce((rest, [pattern, replacement]) => {
      if (rest.search(pattern) < 0) throw new Error(`${id} no longer holds ${pattern}`);
      return rest.replace(pattern, replacement);
    }, code);
  },
};
