export { commonKeys, expectation } from "./common-keys.ts";
export { evaluateExpression } from "./expressions.ts";
export { fileKeysOf, isRange, namesFile } from "./file-keys.ts";
export {
  applySetting,
  BUNDLED,
  bundledConfigs,
  type ConfigFile,
  defaultConfig,
  findConfig,
  readConfig,
  type Settings,
} from "./read.ts";
export { type NumberList, numberList, scalar } from "./schemas.ts";
