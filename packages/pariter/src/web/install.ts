import { Scheduler } from '@pariter/core';
import { installPlatform } from '@pariter/iter';
import { Pools } from '@pariter/pool';
import { after, defer, probeReader, webWorkerRunner, type Host } from '@pariter/runner-web';
import { createClosures, type Closures } from '@pariter/transfer';
import { registerErrors } from '../errors.js';

/** This thread's pools, once `install` has run. */
export let pools: Pools;

/** Sets pariter up on this thread, and gives the way in which callbacks leave it. */
export function install(host: Host): Closures {
  const { evaluate } = host;
  const scheduler = new Scheduler(defer);
  const closures = createClosures({
    evaluate,
    scopeReader: probeReader,
    loadParser: () => host.loadParser(),
  });
  pools = new Pools({
    runner: webWorkerRunner,
    closures,
    scheduler,
    after,
    program: () => host.program(),
    ready: () => host.ready(false),
    mayStart: (runner) => host.mayStart(runner),
  });
  installPlatform({
    closures,
    evaluate,
    scheduler,
    providerFor: pools.providerFor.bind(pools),
    ready: (sequential) => host.ready(sequential),
    get offloadsByDefault() {
      return host.offloadsByDefault;
    },
  });
  registerErrors();
  return closures;
}
