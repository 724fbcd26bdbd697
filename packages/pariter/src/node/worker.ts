import type { ThreadPort } from '@pariter/core';
import { pipelineJobs, stringScanners } from '@pariter/iter';
import { serve } from '@pariter/pool';
import {
  defer,
  evaluate,
  fileScanners,
  followedSetUp,
  modules,
  setUpRunner,
} from '@pariter/runner-node';
import { createRevive } from '@pariter/transfer';
import parser from 'deferred:../closures-parser.js';
import { install } from './install.js';

/** What a worker thread runs. It holds the whole library, for callbacks that use pariter. */
export function main(port: ThreadPort): void {
  const programs = {
    parser: () => ({ parser: parser() }),
    workerText: () => '',
    folder: undefined,
  };
  const closures = install(programs, followedSetUp);
  const revive = createRevive({ evaluate, modules, setUp: setUpRunner });
  const jobs = pipelineJobs({ revive, evaluate, scanners: [...stringScanners, ...fileScanners] });
  serve(port, { jobs, revive, closures: () => closures, defer });
}
