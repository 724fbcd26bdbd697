export * from '../common.js';
export { configureDefaultPool, createPool, defaultPool, workerThreadsRunner } from './pool.js';
