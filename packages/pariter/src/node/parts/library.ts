import { Scheduler } from '@pariter/core';
import { installPlatform, planning } from '@pariter/iter';
import * as node from '@pariter/runner-node';
import { createClosures, registerLibrary } from '@pariter/transfer';
import type { Closures, SetUpFinder } from '@pariter/transfer';
import { registerErrors } from '../../errors.js';
import { installPools, pools } from '../../pools.js';
import * as exported from '../exports.js';
import { LOAD_PART } from '../load-part.js';
import { load } from '../load.js';

/** Sets pariter up on this thread. Gives its exports, and the way in which callbacks leave it. */
export function install(findSetUp: SetUpFinder = (request) => load('set-up').findSetUp(request)): {
  library: object;
  closures: Closures;
} {
  const scheduler = new Scheduler(node.defer);
  const closures = createClosures({
    evaluate: node.evaluate,
    modules: node.modules,
    scopeReader: node.scopeReader,
    loadParser: () => load('parser').parser,
    capturing: () => load('capturing').capturing,
    importing: () => load('importing').importing,
    checking: () => load('checking').checking,
    findSetUp,
    emitWarning: (message) => process.emitWarning(message, 'PariterWarning', 'PARITER_THREADS'),
  });
  const registry = installPools({
    runner: node.workerThreadsRunner,
    program: (runner) => load('sharing').programFor(runner),
    threading: () => load('sharing').threading,
    closures,
    scheduler,
    after: node.after,
    delay: node.delay,
    beforeExit: node.beforeExit,
    threadCap: node.threadCap,
    createAsyncStorage: node.createAsyncStorage,
    snapshot: node.snapshot,
  });
  installPlatform({
    closures,
    evaluate: node.evaluate,
    scheduler,
    delay: node.delay,
    heapBytes: node.heapBytes,
    idleMs: node.idleMs,
    isQuiet: node.isQuiet,
    planning: () => planning,
    simd: () => load('simd'),
    dispatching: () => load('sharing').dispatching,
    queueBackend: (run) => run.provider.openQueue && new (load('cluster').QueueBackend)(run),
    providerFor(poolOrRunner) {
      node.refuseInReplay('starts a pipeline');
      return registry.providerFor(poolOrRunner);
    },
    offloadsByDefault: false,
    verifies: node.verifies(),
  });
  node.provideDecoder(() => load('decoder').TextDecoder);
  node.mergeCountsAtExit(() => load('coverage'));
  pools();
  registerLibrary(exported);
  registerErrors();
  const hidden = { __esModule: { value: true }, [LOAD_PART]: { value: load } };
  const library = Object.defineProperties({ ...exported }, hidden);
  return { library, closures };
}
