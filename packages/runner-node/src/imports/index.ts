export { WorkerModules } from './host.js';
export { CallerModules } from './importer.js';
