export * from '../common.js';
export { webWorkerRunner } from '@pariter/runner-web';
export { configureDefaultPool, createPool, defaultPool } from './pool.js';
