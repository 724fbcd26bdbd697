import type { ClusterPlatform } from './platform.js';

interface Peers {
  readonly bullmq: typeof import('bullmq');
  readonly ioredis: typeof import('ioredis');
}

/** The optional packages with their types, which no exported declaration may name. */
export const peersOf = (platform: ClusterPlatform): Peers => platform as Peers;
