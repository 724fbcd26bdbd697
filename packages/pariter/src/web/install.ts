import { Scheduler } from '@pariter/core';
import { installPlatform, type Platform } from '@pariter/iter';
import { after, defer, probeReader, webWorkerRunner, type ThreadHost } from '@pariter/runner-web';
import { createClosures, type Closures } from '@pariter/transfer';
import { registerErrors } from '../errors.js';
import { installPools } from '../pools.js';

export type Sharing = typeof import('./lazy/sharing.js');

/** Sets pariter up on this thread, and gives the way in which callbacks leave it. */
export function install(
  host: ThreadHost,
  sharing: () => Sharing,
  simd?: Platform['simd'],
): Closures {
  const { evaluate } = host;
  const scheduler = new Scheduler(defer);
  const closures = createClosures({
    evaluate,
    scopeReader: probeReader,
    loadParser: () => host.loadParser(),
    capturing: () => sharing().capturing,
  });
  const pools = installPools({
    runner: webWorkerRunner,
    closures,
    scheduler,
    after,
    delay: after,
    program: () => host.program(),
    threading: () => sharing().threading,
    ready: () => host.ready(false),
    mayStart: (runner) => host.mayStart(runner),
  });
  installPlatform({
    closures,
    evaluate,
    scheduler,
    delay: after,
    simd,
    planning: () => sharing().planning,
    dispatching: () => sharing().dispatching,
    providerFor: (poolOrRunner) => pools.providerFor(poolOrRunner),
    ready: (sequential) => host.ready(sequential),
    get offloadsByDefault() {
      return host.offloadsByDefault;
    },
  });
  registerErrors();
  return closures;
}
