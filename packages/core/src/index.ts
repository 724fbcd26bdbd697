export * from './errors.js';
export * from './executor.js';
export * from './runner.js';
export * from './scanner.js';
export * from './scheduler.js';
export * from './validate.js';
