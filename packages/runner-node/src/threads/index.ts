export { heapBytes, threadCap } from './environment.js';
export { workerThreadsRunner } from './runner.js';
export { after, defer, delay } from './timers.js';
export { createAsyncStorage, snapshot } from './async-storage.js';
