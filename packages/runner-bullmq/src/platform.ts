import type { PoolRegistry } from '@pariter/pool';

/** What a cluster needs from the `pariter` package, on the caller and on a worker alike. */
export interface ClusterPlatform {
  /** The exports of the two optional packages. */
  readonly bullmq: object;
  readonly ioredis: object;
  readonly registry: PoolRegistry;
  /** Differs between any two releases or builds of pariter. */
  readonly version: string;
}
