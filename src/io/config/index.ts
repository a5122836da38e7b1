export { commonKeys, expectation } from "./common-keys.ts";
export { evaluateExpression } from "./expressions.ts";
export {
  applySetting,
  BUNDLED,
  bundledConfigs,
  type ConfigFile,
  defaultConfig,
  editsOneSolver,
  findConfig,
  keyAssignedBy,
  loadConfig,
  readConfig,
  type Settings,
} from "./read.ts";
export { type NumberList, numberList, scalar } from "./schemas.ts";
