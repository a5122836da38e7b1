// Every command that makes a run, by name.

export { compare } from "./compare/compare.ts";
export { hist } from "./hist/hist.ts";
export { nmse } from "./nmse/nmse.ts";
export { pt } from "./pt/pt.ts";
export { recover } from "./recover/recover.ts";
export { reproduce } from "./reproduce/reproduce.ts";
export { runtime } from "./runtime/runtime.ts";
export { se } from "./se/se.ts";
export { segment } from "./segment/segment.ts";
export { snp } from "./snp/snp.ts";
