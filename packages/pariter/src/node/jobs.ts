import type { JobFactory } from '@pariter/core';
import { pipelineJobs, stringScanners } from '@pariter/iter';
import { evaluate, revive } from './closures-worker.js';

/** How a worker takes part in pipelines. */
export const jobs: JobFactory = pipelineJobs({ revive, evaluate, scanners: [...stringScanners] });
