import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default typescript.config(
  { ignores: ["dist", "build", "src/kernel/generated.ts", "src/kernel/calls.ts", "examples/playground/dist"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }] },
  },
  {
    files: ["src/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      // Engines round these differently, so anything on the way to a draw takes them from the kernel.
      "no-restricted-syntax": [
        "error",
        { selector: "BinaryExpression[operator='**']", message: "Use the kernel's pow." },
        {
          selector:
            "MemberExpression[object.name='Math'][property.name=/^(a?(sin|cos|tan)|exp|log[^1]?$|log1p|pow|cbrt|hypot|random)/]",
          message: "Use the kernel's function.",
        },
      ],
    },
  },
  {
    files: ["assembly/**/*.ts"],
    // AssemblyScript puts decorators on functions, and has 64-bit literals.
    languageOptions: { parserOptions: { allowInvalidAST: true } },
    rules: { "no-loss-of-precision": "off" },
  },
);
