export * from './threads/index.js';
export * from './scopes/index.js';
export * from './files/index.js';
