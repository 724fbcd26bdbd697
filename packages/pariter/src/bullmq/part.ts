import { hash, library, version } from 'pariter:build';
import type { Peers } from '../node/parts/cluster.js';
import { LOAD_PART } from '../node/load-part.js';

/** The cluster's code is a part of the one library, whose pools and closures it shares. */
export const part = library[LOAD_PART]!('cluster') as typeof import('../node/parts/cluster.js');

/** Throws if the optional packages are not installed. */
export function loadPlatform(): ReturnType<typeof part.platformWith> {
  return part.platformWith(loadPeers(), version, hash);
}

function loadPeers(): Peers {
  try {
    /* eslint-disable @typescript-eslint/no-require-imports -- An import could not be caught. */
    return { bullmq: require('bullmq'), ioredis: require('ioredis') };
    /* eslint-enable */
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw cause;
    throw new part.ClusterError(
      'pariter/bullmq needs the packages bullmq and ioredis. Install them with: npm install bullmq ioredis',
      { cause },
    );
  }
}
