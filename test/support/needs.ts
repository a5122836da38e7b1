// Tests that need an outside program. `programs.cjs` finds out which are installed.
import { execFileSync } from "node:child_process";

export const NUMPY = "Python with NumPy";
export const SCIPY = "SciPy";
export const OCTAVE = "Octave";
export const POPPLER = "Poppler";
export const PDFLATEX = "pdfLaTeX";
export const CNVKIT = "CNVkit";
export const PS = "ps";

const missing = (process.env.AMP_FD_MISSING_PROGRAMS ?? "").split(",");

/** Jest's `test`, or `test.skip` if one of the programs is missing. */
export const testWith = (...programs) => (programs.some((name) => missing.includes(name)) ? test.skip : test);

/** The programs that it takes to run this plug-in. */
export const interpreterOf = (file) => ({ py: [NUMPY], m: [OCTAVE] })[file.split(".").at(-1)] ?? [];

/** Returns what a Python script prints. */
export const runPython = (script, cwd) =>
  execFileSync(process.env.AMP_FD_PYTHON ?? "python3", ["-c", script], { cwd, encoding: "utf8" });
