import { Scheduler } from '@pariter/core';
import {
  after,
  createAsyncStorage,
  defer,
  snapshot,
  threadCap,
  workerThreadsRunner,
} from '@pariter/runner-node';
import program from 'embed-lazily:./worker.js';
import { installPools } from '../pools.js';
import { closures } from './closures.js';

/** Shares the calling thread among its runs. */
export const scheduler = new Scheduler(defer);

/** This thread's pools. */
export const pools = installPools({
  runner: workerThreadsRunner,
  // Passed by its bare name, it is dropped by the minifier of webpack 5.114.
  program: () => program(),
  closures,
  scheduler,
  after,
  threadCap,
  createAsyncStorage,
  snapshot,
});
