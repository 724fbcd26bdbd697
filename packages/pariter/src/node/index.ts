export { InputError, ParamsError, sequentialRunner } from '@pariter/core';
export { CaptureError, TransferError } from '@pariter/transfer';
export type { ResourceLimits, Runner, Thread, ThreadPort, ThreadRequest } from '@pariter/core';
export { PoolClosedError, QueueFullError, WorkerCrashError } from '@pariter/pool';
export type {
  Pool,
  PoolConfig,
  PoolOptions,
  PoolStats,
  Scope,
  Task,
  TaskOptions,
} from '@pariter/pool';
export { configureDefaultPool, createPool, defaultPool, workerThreadsRunner } from './pool.js';
