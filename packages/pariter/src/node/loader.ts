// All of the Node build that Node compiles as a module. The rest is text, which is compiled once
// and cached.
import { ProgramLoader } from '@pariter/runner-node';
import library from 'program:./library.js';
import parser from 'program:./parser.js';
import worker from 'program:./worker.js';
import type { main } from './library.js';

// An application that is bundled as an ES module has no `__dirname`.
const loader = new ProgramLoader(typeof __dirname === 'string' ? __dirname : undefined);

export default (loader.run(library) as typeof main)({
  parser: () => loader.run(parser),
  workerText: () => loader.textOf(worker),
  folder: loader.folder,
});
