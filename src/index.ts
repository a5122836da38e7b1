export { InputError } from "./base/errors.ts";
export { type Random, randomStream } from "./base/random.ts";
export type { ImageShape } from "./base/shape.ts";
export { nmse } from "./base/vector.ts";
export { Workspace } from "./kernels/workspace.ts";
export { type LocalRunOptions as RunOptions, type RunConfig, type RunTables, run } from "./library.ts";
export { type SparseEntries, sparseOperator } from "./operators/compressed.ts";
export { type DenseEntries, DenseMatrix } from "./operators/dense.ts";
export { apply, applyAdjoint, type LinearMap, type Operator } from "./operators/operator.ts";
export { createMatrix, type MatrixSpec, matrices } from "./operators/registry.ts";
export type { Products } from "./operators/source.ts";
export {
  defineMatrix,
  defineSolver,
  type PluginChannel,
  type PluginMatrix,
  type PluginOperator,
  type PluginOptions,
  type PluginProblem,
  type PluginResidual,
  type PluginSignal,
  type PluginSolver,
} from "./plugins/types.ts";
export type { Raster } from "./recover/image/acquisition.ts";
export { type ImageInput, type ImageRecovery, recoverImage } from "./recover/image/recover-image.ts";
export { callJumps, type JumpCall, type SegmentCall } from "./recover/signal/calls.ts";
export type { Complex, Kernel, MatrixInput, MeasurementInput } from "./recover/signal/problem-input.ts";
export { type RecoverOptions, type Recovery, recover } from "./recover/signal/recover.ts";
export type { Verdict } from "./recover/verdict.ts";
export type { RunResult } from "./runs/execute/execute.ts";
export type { Forecast } from "./runs/execute/forecast.ts";
export type { Progress } from "./runs/run.ts";
export type { Breakpoint } from "./segment/model.ts";
export type { Outlier, RecurringLevel, Segment, Segmentation } from "./segment/result.ts";
export { type SegmentOptions, segment, segmentAll } from "./segment/segment.ts";
export type { Signal } from "./signals/definition.ts";
export { type DrawnImage, drawImage, type ImageSpec } from "./signals/images/registry.ts";
export { drawSignal, type SignalSpec } from "./signals/registry.ts";
export type { Limits, Solution } from "./solvers/iterate.ts";
export { type SolverSpec, solve, solvers } from "./solvers/registry.ts";
export type { Belief, Model, Problem, Status } from "./solvers/solver.ts";
