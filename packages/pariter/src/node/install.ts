import { Scheduler } from '@pariter/core';
import { installPlatform } from '@pariter/iter';
import * as node from '@pariter/runner-node';
import { createClosures, registerLibrary } from '@pariter/transfer';
import type { Closures, SetUpFinder } from '@pariter/transfer';
import { registerErrors } from '../errors.js';
import { installPools } from '../pools.js';
import * as library from './exports.js';
import type { main } from './parser.js';

/** The parts of the library that a thread loads when it first needs them. */
export interface OtherPrograms {
  /** Runs the parser's program. */
  parser(): unknown;
  workerText(): string;
  /** Where pariter is installed, unless it is bundled. */
  readonly folder: string | undefined;
}

/** Sets pariter up on this thread, and gives the way in which callbacks leave it. */
export function install(programs: OtherPrograms, findSetUp?: SetUpFinder): Closures {
  let parsing: typeof main | undefined;
  const load = (): typeof main => (parsing ??= programs.parser() as typeof main);
  const scheduler = new Scheduler(node.defer);
  const closures = createClosures({
    evaluate: node.evaluate,
    modules: node.modules,
    scopeReader: node.scopeReader,
    loadParser: () => load().parser,
    findSetUp:
      findSetUp ?? node.createSetUpFinder((request) => load().planSetUp(request), programs.folder),
    emitWarning: (message) => process.emitWarning(message, 'PariterWarning', 'PARITER_THREADS'),
  });
  const pools = installPools({
    runner: node.workerThreadsRunner,
    program: () => programs.workerText(),
    closures,
    scheduler,
    after: node.after,
    threadCap: node.threadCap,
    createAsyncStorage: node.createAsyncStorage,
    snapshot: node.snapshot,
  });
  installPlatform({
    closures,
    evaluate: node.evaluate,
    scheduler,
    providerFor(poolOrRunner) {
      node.refuseInReplay('starts a pipeline');
      return pools.providerFor(poolOrRunner);
    },
    offloadsByDefault: false,
  });
  registerLibrary(library);
  registerErrors();
  return closures;
}
