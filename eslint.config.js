import { dirname, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

const within = (folder, ...parts) => parts.map((part) => `${folder}/${part}`);

/** The folders of src. Each may import only from those before it. */
const LAYERS = [
  ...within("core", "kernel", "checks"),
  ...within("core/distributions", "base", "families", "inversion", "rejection", "composition", "vectors", "processes"),
  ...within("core", "distributions", "streams"),
  "core",
  ...within("studies", "statistics", "results", "jobs", "fit", "estimate", "simulate/draw", "simulate"),
  ...within("studies", "compare", "sweep", "sobol", "tail", "bootstrap", "mcmc"),
  "studies",
  "events",
  ...within(
    "compile",
    "syntax",
    "bind",
    "ir",
    "plan",
    "lower",
    "library",
    "results",
    "backends/machine",
    "backends/wasm",
  ),
  "compile",
  ...within("hosts", "register", "parallel", "bullmq"),
  ...within("tools", "report", "cli"),
];
const SOURCES = fileURLToPath(new URL("src", import.meta.url));

/** The main entry point holds the core and the studies. */
function layerOf(path) {
  if (/^index\.[jt]s$/.test(path)) return LAYERS.indexOf("studies");
  const index = LAYERS.findIndex((layer) => path.startsWith(`${layer}/`));
  return index < 0 ? LAYERS.length : index;
}

/** Refuses an import of a later layer. A folder that has layers inside it is a layer for its own files. */
const layers = {
  create: (context) => ({
    "ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression"({ source }) {
      if (!source?.value?.startsWith?.(".")) return;
      const [from, to] = [context.filename, resolve(dirname(context.filename), source.value)].map((path) =>
        relative(SOURCES, path).replaceAll(sep, "/"),
      );
      // These two list every distribution, and no distribution imports them.
      const own = /^core\/distributions\/base\/(catalogue|json)\./.test(from)
        ? LAYERS.indexOf("core/distributions")
        : layerOf(from);
      if (layerOf(to) > own)
        context.report({
          node: source,
          message: "Imports point towards the kernel. See docs/internals/architecture.md.",
        });
      else if (own > 0 && layerOf(to) === 0 && to !== "core/kernel/index.js")
        context.report({ node: source, message: "Only src/core/kernel/index.ts is open to other folders." });
    },
  }),
};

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
].map((selector) => ({ selector, message: "Only src/core/kernel knows an address. Reserve a span, or slice one." }));

export default typescript.config(
  {
    ignores: [
      "dist",
      "build",
      "assembly/passes/generated",
      "src/**/generated.ts",
      "src/core/kernel/calls.ts",
      "examples/playground/dist",
    ],
  },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", varsIgnorePattern: "^_" }] },
  },
  {
    files: ["src/**/*.ts"],
    plugins: { project: { rules: { layers } } },
    rules: {
      "project/layers": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "no-restricted-syntax": ["error", ...PORTABLE, ...NO_ADDRESSES],
    },
  },
  // Pictures are on the way to no draw.
  {
    files: ["src/tools/report/**/*.ts", "src/studies/results/*.ts", "src/studies/*/{report,pictures}.ts"],
    rules: { "no-restricted-syntax": ["error", ...NO_ADDRESSES] },
  },
  { files: ["src/core/kernel/**/*.ts"], rules: { "no-restricted-syntax": ["error", ...PORTABLE] } },
  {
    files: ["assembly/**/*.ts"],
    // AssemblyScript puts decorators on functions, and has 64-bit literals.
    languageOptions: { parserOptions: { allowInvalidAST: true } },
    rules: { "no-loss-of-precision": "off" },
  },
);
