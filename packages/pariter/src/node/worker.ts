import type { ThreadPort } from '@pariter/core';
import { serve } from '@pariter/pool';
import { defer, followedSetUp } from '@pariter/runner-node';
import { revive } from './closures-worker.js';
import { closures, setSetUpFinder } from './closures.js';
// For callbacks that use pariter. With `import()`, the bundler would wrap every module in a function
// that is parsed twice, and a worker would start later.
import './index.js';
import { jobs } from './jobs.js';

/** What a worker thread runs. */
export function main(port: ThreadPort): void {
  setSetUpFinder(followedSetUp);
  serve(port, { jobs, revive, closures: () => closures, defer });
}
