// The interpreters that run plug-ins, and how each is started.

import { fileURLToPath } from "node:url";

export interface Language {
  name: string;
  /** The variable that names the interpreter, and the programs that are tried without it. */
  variable: string;
  programs: string[];
  /** What comes before the plug-in on the command line. */
  words: string[];
}

const host = (name: string): string => fileURLToPath(new URL(`../../../bin/${name}`, import.meta.url));

export const LANGUAGES: Record<string, Language | undefined> = {
  ".py": { name: "Python", variable: "AMP_FD_PYTHON", programs: ["python3", "python"], words: [host("host.py")] },
  ".m": {
    name: "Octave",
    variable: "AMP_FD_OCTAVE",
    programs: ["octave-cli", "octave"],
    words: ["--quiet", "--no-history", "--no-init-file", host("host.m")],
  },
};

/** Returns a child's environment. Each worker has a core, so linear algebra gets one thread, unless the user says otherwise. */
export const childEnvironment = (): Record<string, string | undefined> => ({
  ...Object.fromEntries(
    ["OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM"].map((name) => [
      `${name}_THREADS`,
      process.env.OMP_NUM_THREADS ?? "1",
    ]),
  ),
  ...process.env,
});
