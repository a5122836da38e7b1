// Linear algebra by mathjs, as an independent answer. Its one-file build loads several times sooner than its modules.
import math from "mathjs/lib/browser/math.js";

export const { add, det, diag, eigs, identity, inv, lusolve, multiply, transpose } = math;
