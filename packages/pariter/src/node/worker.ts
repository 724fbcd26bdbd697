import type { JobFactory, ThreadPort } from '@pariter/core';
import { serve } from '@pariter/pool';
import { defer } from '@pariter/runner-node';
import { revive } from './closures-worker.js';
import { closures } from './closures.js';

const jobs: JobFactory = (_spec, port) => ({
  receive: (message) => port.send(message, []),
  step: () => false,
  close() {},
});

/** What a worker thread runs. */
export function main(port: ThreadPort): void {
  serve(port, { jobs, revive, closures: () => closures, defer });
}
