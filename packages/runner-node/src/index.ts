export * from './threads/index.js';
export * from './scopes/index.js';
export * from './files/index.js';
export * from './set-up/index.js';
export * from './imports/index.js';
export { PartLoader, type PartSources } from './parts/loader.js';
export * from './worker-coverage/index.js';
