export { interpret } from './evaluation/interpret.js';
export { ApplicationHost, type LazyParts } from './host/application-host.js';
export type { ThreadHost } from './host/thread-host.js';
export { workerHost } from './host/worker-host.js';
export { probeReader } from './scopes/probe-reader.js';
export { after, defer } from './threads/timers.js';
export { webWorkerRunner } from './threads/web-worker-runner.js';
