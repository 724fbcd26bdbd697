import type { ThreadPort } from '@pariter/core';
import { serve } from '@pariter/pool';
import { defer } from '@pariter/runner-node';
import { registerLibrary } from '@pariter/transfer';
import { registerErrors } from '../errors.js';
import { revive } from './closures-worker.js';
import { closures } from './closures.js';
import { jobs } from './jobs.js';

/** What a worker thread runs. */
export function main(port: ThreadPort): void {
  registerLibrary(() => import('./index.js'));
  registerErrors();
  serve(port, { jobs, revive, closures: () => closures, defer });
}
