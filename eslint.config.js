import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist", "target", "test-results"] },
  js.configs.recommended,
  { files: ["site/*.js"], languageOptions: { globals: globals.browser } },
  // Tests and benchmarks run in Node and hand functions to the page.
  { ignores: ["site/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
