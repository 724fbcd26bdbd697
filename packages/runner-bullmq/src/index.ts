export { connect } from './caller/cluster.js';
export { ClusterError } from './errors.js';
export type { ClusterPlatform } from './platform.js';
export type { Cluster, ClusterOptions, RedisOptions } from './types.js';
export { runWorkerCommand } from './worker/command.js';
