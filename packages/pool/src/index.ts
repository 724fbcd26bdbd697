export * from './errors.js';
export type { PoolConfig, PoolOptions } from './options.js';
export type { Context, PoolPlatform, Resume } from './platform.js';
export { Pools } from './registry.js';
export type { Pool, PoolStats, Scope, Task, TaskOptions } from './types.js';
export { serve, type WorkerPlatform } from './worker/serve.js';
