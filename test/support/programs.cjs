// Jest's global setup. Looks once for the outside programs that some tests need, and names each one that is missing.
const { spawnSync } = require("node:child_process");

const python = process.env.AMP_FD_PYTHON ?? "python3";

/** For each program, a command that succeeds only if it is installed. */
const PROBES = {
  "Python with NumPy": [python, "-c", "import numpy"],
  SciPy: [python, "-c", "import scipy"],
  Octave: [process.env.AMP_FD_OCTAVE ?? "octave-cli", "--version"],
  Poppler: ["pdfinfo", "-v"],
  pdfLaTeX: ["pdflatex", "-v"],
  CNVkit: ["cnvkit", "version"],
  ps: ["ps", "-A"],
};

module.exports = () => {
  // CI skips nothing, so a missing program fails its tests there.
  const missing = process.env.CI
    ? []
    : Object.entries(PROBES)
        .filter(([, [program, ...words]]) => spawnSync(program, words).status !== 0)
        .map(([name]) => name);
  for (const name of missing) process.stderr.write(`Skipping the tests that need ${name}, which is not installed.\n`);
  process.env.AMP_FD_MISSING_PROGRAMS = missing.join();
};
