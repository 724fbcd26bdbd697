import { createWire, type Wire } from '@pariter/transfer';
import { WorkerTaskExecutor } from '../tasks/worker-task-executor.js';
import { WorkerHandle } from './worker-handle.js';

/** What only a pool with started workers needs. Nothing else imports it, so that it can load late. */
export const threading = {
  WorkerHandle,
  WorkerTaskExecutor,
  /** A wire that carries no function and no class but the built-in ones. */
  plainWire: (): Wire =>
    createWire({ link: () => undefined, prepare: () => undefined, resolve: () => undefined }),
};

export type Threading = typeof threading;
