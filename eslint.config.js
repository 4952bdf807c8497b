import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

/** What each package's source may import. Data moves one way: flow → tracker → back end → result → file or plot. */
const mayUse = {
  stencils: [],
  core: ["stencils"],
  flows: ["core"],
  comprehensive: ["core"],
  cpu: ["core"],
  webgpu: ["core", "cpu"],
  sparse: ["core", "cpu"],
  io: ["core", "flows"],
  analysis: ["stencils", "core", "flows", "comprehensive", "cpu"],
  plot: ["core"],
  conformance: ["core", "flows"],
};

const oneDirection = Object.entries(mayUse).map(([name, allowed]) => ({
  files: [`packages/${name}/src/**`],
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          {
            regex: `^@eigenflow/(?!(${allowed.join("|")})(/|$))`,
            message: `${name} may use only: ${allowed.join(", ") || "nothing"}.`,
          },
          { regex: "^(\\.\\./)+[^./]+/(src|dist)/", message: "Import another package by its name." },
        ],
      },
    ],
  },
}));

export default defineConfig(
  { ignores: ["**/dist/", "**/generated/", ".cache/"] },
  js.configs.recommended,
  typescript.configs.strict,
  { rules: { "no-eval": "error", "no-new-func": "error", eqeqeq: "error" } },
  {
    files: ["**/*.js"],
    languageOptions: { globals: { Buffer: "readonly", URL: "readonly", console: "readonly", process: "readonly" } },
  },
  {
    files: ["**/{src,assembly}/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  oneDirection,
  {
    files: ["apps/lab/**", "examples/**"],
    rules: {
      "no-restricted-imports": ["error", { patterns: [{ regex: "/internal$", message: "Use what any user can." }] }],
    },
  },
);
