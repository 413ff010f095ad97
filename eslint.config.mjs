// `make lint` installs ESLint in .venv, and runs it on the site's scripts.
import { createRequire } from "node:module";

const installed = createRequire(`${import.meta.dirname}/.venv/eslint/`);
export default [installed("@eslint/js").configs.recommended, { languageOptions: { globals: installed("globals").browser } }];
