export { evaluateExpression, tidy } from "./expressions.ts";
export {
  applySetting,
  BUNDLED,
  bundledConfigs,
  type ConfigFile,
  findConfig,
  readConfig,
  type Settings,
} from "./read.ts";
export { numberList, scalar } from "./schemas.ts";
