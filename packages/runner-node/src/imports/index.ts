export { WorkerModules } from './host.js';
export { CallerModules } from './importer.js';
export { isRandomPool, repeatGuarded } from './guarded.js';
