export * from './fallibility.js';
export * from './option.js';
export * from './result.js';
export * from './adapters.js';
