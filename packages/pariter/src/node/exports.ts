export * from '../common.js';
export type { FileOptions } from '@pariter/runner-node';
export { parFile, type ParFile } from './files.js';
export { workerThreadsRunner } from '@pariter/runner-node';
