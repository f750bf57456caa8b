import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

/** The folders of src. Each may import only from those before it. */
const LAYERS = [
  "kernel",
  "checks",
  "distributions/base",
  "distributions/families",
  "distributions/inversion",
  "distributions/rejection",
  "distributions/composition",
  "distributions/vectors",
  "distributions/processes",
  "streams",
  "statistics",
  "estimates",
  "simulations",
  "mcmc",
  "compile",
];
const ENTRIES = "{cli,parallel,bullmq}";

function importsOf(folder, index) {
  const later = LAYERS.slice(index + 1).map((layer) => layer.split("/").at(-1));
  const patterns = [
    { regex: "/kernel/(?!index\\.js$)", message: "Only src/kernel/index.ts is open to other folders." },
  ];
  if (folder !== ENTRIES) {
    const regex = `^(\\.\\./)+((distributions/)?(${[...later, "cli", "parallel", "bullmq"].join("|")})/|index\\.js)`;
    patterns.push({ regex, message: "Imports point towards the kernel. See docs/architecture.md." });
  }
  return { files: [`src/${folder}/**/*.ts`], rules: { "no-restricted-imports": ["error", { patterns }] } };
}

// Engines round these differently, so anything on the way to a draw takes them from the kernel.
const PORTABLE = [
  { selector: "BinaryExpression[operator='**']", message: "Use the kernel's pow." },
  {
    selector:
      "MemberExpression[object.name='Math'][property.name=/^(a?(sin|cos|tan)|exp|log[^1]?$|log1p|pow|cbrt|hypot|random)/]",
    message: "Use the kernel's function.",
  },
];

const NO_ADDRESSES = [
  "MemberExpression[property.name='address']",
  "ObjectPattern > Property[key.name='address']",
  "NewExpression[callee.name='Span']",
].map((selector) => ({ selector, message: "Only src/kernel knows an address. Reserve a span, or slice one." }));

export default typescript.config(
  { ignores: ["dist", "build", "src/kernel/generated.ts", "src/kernel/calls.ts", "examples/playground/dist"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", varsIgnorePattern: "^_" }] },
  },
  {
    files: ["src/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "no-restricted-syntax": ["error", ...PORTABLE, ...NO_ADDRESSES],
    },
  },
  { files: ["src/kernel/**/*.ts"], rules: { "no-restricted-syntax": ["error", ...PORTABLE] } },
  ...LAYERS.map(importsOf),
  importsOf(ENTRIES, LAYERS.length),
  // These two list every distribution, and no distribution imports them.
  {
    ...importsOf("distributions/base", LAYERS.indexOf("streams") - 1),
    files: ["src/distributions/base/{catalogue,json}.ts"],
  },
  {
    files: ["assembly/**/*.ts"],
    // AssemblyScript puts decorators on functions, and has 64-bit literals.
    languageOptions: { parserOptions: { allowInvalidAST: true } },
    rules: { "no-loss-of-precision": "off" },
  },
);
