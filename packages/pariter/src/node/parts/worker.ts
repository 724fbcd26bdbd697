import type { ThreadPort } from '@pariter/core';
import { pipelineJobs, stringScanners } from '@pariter/iter';
import { serve } from '@pariter/pool';
import {
  defer,
  evaluate,
  fileScanners,
  followedSetUp,
  isRandomPool,
  modules,
  provideDecoder,
  registerFileEntries,
  repeatGuarded,
  scopeReader,
  serveCounts,
  setUpRunner,
  usedHeapBytes,
} from '@pariter/runner-node';
import { type Closures, createRevive, registerLibraryLoader } from '@pariter/transfer';
import { registerErrors } from '../../errors.js';
import { load } from '../load.js';

/** What a worker thread runs. The library itself loads only for a callback that uses it. */
export function work(port: ThreadPort): void {
  let installed: Closures | undefined;
  const closures = (): Closures => (installed ??= load('library').install(followedSetUp).closures);
  registerLibraryLoader(closures);
  registerErrors();
  registerFileEntries();
  serveCounts(() => load('coverage'));
  provideDecoder(() => load('decoder').TextDecoder);
  const revive = createRevive({
    evaluate,
    modules,
    setUp: setUpRunner,
    host: () => load('hosting').host,
    checks: {
      load: () => load('checking').checking,
      reader: scopeReader,
      guard: repeatGuarded,
      isRandomPool,
    },
  });
  const jobs = pipelineJobs({
    revive,
    evaluate,
    scanners: [...stringScanners, ...fileScanners],
    loadProgram: (program) => load('simd').loadProgram(program),
  });
  serve(port, { jobs, revive, closures, defer, usedHeapBytes });
}
