import type { Claim } from "./claim.ts";
import { CONVERGENCE_CLAIMS } from "./convergence.ts";
import { RUNTIME_CLAIMS } from "./runtime.ts";
import { TRACK_CLAIMS } from "./tracks.ts";
import { TRANSITION_CLAIMS } from "./transitions.ts";

export const CLAIMS: Claim[] = [...TRANSITION_CLAIMS, ...CONVERGENCE_CLAIMS, ...RUNTIME_CLAIMS, ...TRACK_CLAIMS];
