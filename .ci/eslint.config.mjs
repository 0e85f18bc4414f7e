// For the report's scripts. The app in web/ has its own.
import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { languageOptions: { sourceType: "module", globals: globals.browser } },
];
