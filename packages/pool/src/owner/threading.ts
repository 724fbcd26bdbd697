import { WorkerTaskExecutor } from '../tasks/worker-task-executor.js';
import { WorkerHandle } from './worker-handle.js';

/** What only a pool with started workers needs. Nothing else imports it, so that it can load late. */
export const threading = { WorkerHandle, WorkerTaskExecutor };

export type Threading = typeof threading;
