export * from './threads/index.js';
export * from './scopes/index.js';
export * from './files/index.js';
export * from './set-up/index.js';
export { ProgramLoader, type Program } from './programs/loader.js';
