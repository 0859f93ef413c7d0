import js from "@eslint/js";

const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML"];

export default [
  js.configs.recommended,
  {
    linterOptions: {noInlineConfig: true},
    rules: {
      // TypeScript checks every name, and knows those of the browser.
      "no-undef": "off",
      eqeqeq: "error",
      "no-eval": "error",
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
      "no-restricted-properties": [
        "error",
        ...markup.map((property) => ({property, message: "A user's text must stay text."})),
      ],
    },
  },
  {
    files: ["src/web/**"],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: "ImportDefaultSpecifier, ImportNamespaceSpecifier, ImportExpression",
          message: "scripts/cmake/report.cmake joins only plain, named imports.",
        },
      ],
    },
  },
];
