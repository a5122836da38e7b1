// How each of those appears on the command line. It is apart from the registry, so that --help loads little.

export { compare } from "./compare/flags.ts";
export { hist } from "./hist/flags.ts";
export { nmse } from "./nmse/flags.ts";
export { pt } from "./pt/flags.ts";
export { recover } from "./recover/flags.ts";
export { reproduce } from "./reproduce/flags.ts";
export { runtime } from "./runtime/flags.ts";
export { se } from "./se/flags.ts";
export { segment } from "./segment/flags.ts";
export { snp } from "./snp/flags.ts";
