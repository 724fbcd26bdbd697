// What `pariter` exports on every platform.

export { ChunkSize, InputError, NumThreads, ParamsError, sequentialRunner } from '@pariter/core';
export type {
  IterationOrder,
  Params,
  ResourceLimits,
  Runner,
  Thread,
  ThreadPort,
  ThreadRequest,
} from '@pariter/core';
export { err, none, ok, some } from '@pariter/fallible';
export type {
  Failure,
  FailsWith,
  FailsWithNone,
  Infallible,
  Option,
  Outcome,
  Result,
} from '@pariter/fallible';
export {
  dynQueue,
  par,
  parRecursive,
  parSlice,
  parString,
  progressBar,
  range,
  repeat,
  sharedArray,
} from '@pariter/iter';
export type {
  AsyncOptions,
  ExactChunks,
  Ordering,
  ParIter,
  ParSlice,
  ParString,
  Pattern,
  Progress,
  ProgressBarOptions,
  QueueHandle,
  RecursiveOptions,
  RecursiveParIter,
  Report,
  Sequence,
  SimdReport,
  SortKey,
  SubArray,
  ThreadReport,
} from '@pariter/iter';
export {
  onCaller,
  PoolClosedError,
  QueueFullError,
  TimeoutError,
  WorkerCrashError,
} from '@pariter/pool';
export type {
  PerThread,
  Pool,
  PoolConfig,
  PoolOptions,
  PoolStats,
  RecycleLimits,
  Scope,
  Task,
  TaskOptions,
} from '@pariter/pool';
export { CaptureError, TransferError } from '@pariter/transfer';
export { configureDefaultPool, createPool, defaultPool, everyThread, perThread } from './pools.js';
