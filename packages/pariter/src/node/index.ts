// All of the Node build that Node compiles as a module. The rest is parts, which load when needed.
import { PartLoader } from '@pariter/runner-node';
import { embedded, folder } from 'pariter:parts';

/** A script that ends sooner saves its compiled code as it exits. */
const SAVE_AFTER_MS = 1000;

// An application that is bundled as an ES module has no `__dirname`.
const installed = typeof __dirname === 'string' ? `${__dirname}/${folder}` : undefined;
const loader = new PartLoader(installed, embedded, SAVE_AFTER_MS);

export default (loader.load('library') as typeof import('./parts/library.js')).install().library;
