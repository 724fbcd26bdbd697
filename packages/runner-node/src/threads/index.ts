export { heapBytes, idleMs, threadCap, usedHeapBytes, verifies } from './environment.js';
export { workerThreadsRunner } from './runner.js';
export { after, beforeExit, defer, delay, isQuiet } from './timers.js';
export { createAsyncStorage, snapshot } from './async-storage.js';
