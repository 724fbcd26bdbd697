export * from './errors.js';
export type { PoolConfig, PoolOptions } from './options.js';
export { threading, type Threading } from './owner/threading.js';
export type { AsyncStorage, PoolPlatform, AsyncSnapshot } from './platform.js';
export { Pools } from './pools.js';
export { PoolRegistry } from './registry.js';
export type { Pool, PoolStats, Scope, Task, TaskOptions } from './types.js';
export { serve } from './worker/serve.js';
export type { ServeOptions } from './worker/services.js';
