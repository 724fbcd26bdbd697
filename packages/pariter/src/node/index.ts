import { installPlatform } from '@pariter/iter';
import { registerLibrary } from '@pariter/transfer';
import { registerErrors } from '../errors.js';
import { closures, evaluate } from './closures.js';
import * as library from './exports.js';
import { providerFor, scheduler } from './pool.js';

installPlatform({ closures, evaluate, scheduler, providerFor, offloadsByDefault: false });
registerLibrary(library);
registerErrors();

export * from './exports.js';
