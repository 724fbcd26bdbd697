import type { Runner } from '@pariter/core';
import { workerThreadsRunner } from '@pariter/runner-node';
import boot from 'embed:../worker-boot.js';
import { loader } from 'pariter:loader';

export { dispatching } from '@pariter/iter';
export { threading } from '@pariter/pool';

/** A worker's program. Another runner's threads may not see this one's files, and get their texts. */
export const programFor = (runner: Runner): string =>
  `${boot}(${JSON.stringify(loader.sourcesFor(runner === workerThreadsRunner))})`;
