import type { ThreadPort } from '@pariter/core';
import { pipelineJobs, stringScanners } from '@pariter/iter';
import { serve } from '@pariter/pool';
import { defer, workerHost } from '@pariter/runner-web';
import { loadProgram } from '@pariter/simd';
import { createRevive, registerLibrary } from '@pariter/transfer';
import { pools } from '../pools.js';
import * as library from './exports.js';
import { install } from './install.js';
import * as sharing from './lazy/sharing.js';

/** Makes what a worker runs. The parser comes apart from it, so that a page downloads it once. */
export function main(parserText: string): (port: ThreadPort) => void {
  return (port) => {
    const host = workerHost(parserText);
    const closures = install(host, () => sharing);
    pools();
    registerLibrary(library);
    const { evaluate } = host;
    const revive = createRevive({ evaluate });
    const jobs = pipelineJobs({ revive, evaluate, scanners: stringScanners, loadProgram });
    serve(port, { jobs, revive, closures: () => closures, defer });
  };
}
