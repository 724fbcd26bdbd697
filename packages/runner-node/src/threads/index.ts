export { threadCap } from './environment.js';
export { workerThreadsRunner } from './runner.js';
export { after, defer } from './timers.js';
export { createAsyncStorage, snapshot } from './async-storage.js';
