export * from '../common.js';
export { webWorkerRunner } from '@pariter/runner-web';
