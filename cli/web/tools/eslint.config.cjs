const js = require("@eslint/js");
const globals = require("globals");

module.exports = [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": "error", "no-var": "error", "no-eval": "error" } },
  { files: ["cli/web/node/*.js", "**/*.mjs", "**/*.cjs"], languageOptions: { globals: globals.node } },
  { files: ["cli/web/worker/*.js", "cli/web/host/*.js"], languageOptions: { globals: globals.worker } },
  { files: ["cli/web/page/*.js", "tests/web/*.mjs"], languageOptions: { globals: globals.browser } },
  {
    files: ["cli/web/page/*.js"],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: "Identifier[name=/^(innerHTML|outerHTML|insertAdjacentHTML|srcdoc)$/]",
          message: "Names and content are text, never markup.",
        },
      ],
    },
  },
];
