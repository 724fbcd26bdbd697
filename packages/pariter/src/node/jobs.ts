import type { JobFactory } from '@pariter/core';
import { pipelineJobs, stringScanners } from '@pariter/iter';
import { fileScanners } from '@pariter/runner-node';
import { evaluate, revive } from './closures-worker.js';

/** How a worker takes part in pipelines. */
export const jobs: JobFactory = pipelineJobs({
  revive,
  evaluate,
  scanners: [...stringScanners, ...fileScanners],
});
