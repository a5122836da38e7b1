import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { ownLabelIn } from "../../simulation/labels.ts";
import type { ClaimCheck } from "../verdict.ts";

/** Something that the paper says in words, with the margin that we read into them. */
export interface Claim {
  /** The parts that it reads. It is listed under the first. */
  parts: string[];
  statement: string;
  /** One that we make, and the paper does not. */
  ours?: boolean;
  /** Why our measurement can count neither for nor against it, if so. */
  incomparable?: string;
  /** Why it fails in the committed standard run, where we know. */
  cause?: string;
  checks(...runs: SavedRun[]): ClaimCheck[];
}

export const claim = (parts: string, statement: string, checks: Claim["checks"], cause?: string): Claim => ({
  parts: parts.split(" "),
  statement,
  checks,
  cause,
});

export const ours = (...same: Parameters<typeof claim>): Claim => ({ ...claim(...same), ours: true });

export const TIMES_MATLAB =
  "The paper timed its MATLAB code and we time ours, so this counts neither for nor against it.";

export const EM = "ssamp-em";
export const ORACLE = "ssamp-oracle";
export const GRAMPA = "grampa-bg";
export const FLSA = "tvamp-paper-flsa";
export const CONDAT = "tvamp-paper";
/** The paper's TVAMP, with whichever prox the run has. */
export const tvamp = (run: SavedRun): string => (ownLabelIn(run, FLSA) ? FLSA : CONDAT);
export const EFLA = "efla";
export const CP = "tv-cp";
/** EFLA and TV-CP at their fastest weights, rather than at those fitted to the paper's counts. */
export const FASTEST = ["efla-fast", "tv-cp-fast"];
