export * from './errors.js';
export * from './types.js';
export * from './values/index.js';
export * from './probe.js';
