import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ClusterPlatform } from '@pariter/runner-bullmq';
import { loader } from 'pariter:loader';
import { poolRegistry } from '../../pools.js';

export { QueueBackend } from '@pariter/iter';
export { ClusterError, connect, runWorkerCommand } from '@pariter/runner-bullmq';

/** The optional packages, which only a real module can load. */
export type Peers = Pick<ClusterPlatform, 'bullmq' | 'ioredis'>;

/** `built` is the version at the time of the build, for an application that was bundled. */
export function platformWith(peers: Peers, built: string, buildHash: string): ClusterPlatform {
  const manifest = loader.home && readFileSync(join(loader.home, '../package.json'), 'utf8');
  const version = manifest ? (JSON.parse(manifest) as { version: string }).version : built;
  return { ...peers, registry: poolRegistry(), version: `${version}+${buildHash}` };
}
