import type { Cluster, ClusterOptions } from '@pariter/runner-bullmq';

export { ClusterError } from '@pariter/runner-bullmq';
export type { Cluster, ClusterOptions, RedisOptions } from '@pariter/runner-bullmq';

/**
 * Connects to the Redis that `pariter-worker` processes serve, for `withPool`. It rejects if Redis
 * cannot be reached, and does not wait for workers.
 *
 * @example
 * const cluster = await connectCluster({ redis: 'redis://127.0.0.1:6379', secret });
 * const pages = await par(sources).map((text) => render(text)).withPool(cluster).collect();
 * await cluster.shutdown();
 */
export declare function connectCluster(options: ClusterOptions): Promise<Cluster>;
