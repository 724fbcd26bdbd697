import { hash, library, version } from 'pariter:build';
import type { Peers } from '../node/parts/cluster.js';
import { LOAD_PART } from '../node/load-part.js';

/** The cluster's code is a part of the one library, whose pools and closures it shares. */
export const part = library[LOAD_PART]!('cluster') as typeof import('../node/parts/cluster.js');

const LEAST_MAJOR = 5;
const NEEDS = `pariter/bullmq needs the packages bullmq and ioredis, at version ${LEAST_MAJOR} or later`;

/** Throws if the optional packages are not installed. */
export function loadPlatform(): ReturnType<typeof part.platformWith> {
  return part.platformWith(loadPeers(), version, hash);
}

/** The peer ranges allow any version, so that an application's old copy never keeps pariter from installing. */
function loadPeers(): Peers {
  let peers: Peers, versions: string[];
  try {
    /* eslint-disable @typescript-eslint/no-require-imports -- An import could not be caught. */
    peers = { bullmq: require('bullmq'), ioredis: require('ioredis') };
    versions = [require('bullmq/package.json').version, require('ioredis/package.json').version];
    /* eslint-enable */
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw cause;
    throw new part.ClusterError(`${NEEDS}. Install them with: npm install bullmq ioredis`, {
      cause,
    });
  }
  if (versions.every((each) => parseInt(each) >= LEAST_MAJOR)) return peers;
  throw new part.ClusterError(`${NEEDS}, but they are at ${versions.join(' and ')}. Update them.`);
}
