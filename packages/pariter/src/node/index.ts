import { installPlatform } from '@pariter/iter';
import { refuseInReplay } from '@pariter/runner-node';
import { registerLibrary } from '@pariter/transfer';
import { registerErrors } from '../errors.js';
import { closures, evaluate } from './closures.js';
import * as library from './exports.js';
import { pools, scheduler } from './pool.js';

installPlatform({
  closures,
  evaluate,
  scheduler,
  providerFor(poolOrRunner) {
    refuseInReplay('starts a pipeline');
    return pools.providerFor(poolOrRunner);
  },
  offloadsByDefault: false,
});
registerLibrary(library);
registerErrors();

export * from './exports.js';
