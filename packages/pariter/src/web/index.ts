import { ApplicationHost } from '@pariter/runner-web';
import { registerLibrary } from '@pariter/transfer';
import * as library from './exports.js';
import { install } from './install.js';

install(
  new ApplicationHost({
    parser: async () => (await import('./lazy/parser.js')).default,
    worker: async () => (await import('./lazy/worker.js')).default,
    withoutEval: () => import('./lazy/without-eval.js'),
  }),
);
registerLibrary(library);

export * from './exports.js';
