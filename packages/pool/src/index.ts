export * from './errors.js';
export type { PoolConfig, PoolOptions } from './options.js';
export type { PoolPlatform } from './platform.js';
export type { Pool } from './pool.js';
export { Pools } from './registry.js';
export { serve, type WorkerPlatform } from './worker/serve.js';
