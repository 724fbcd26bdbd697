import type { ResourceLimits, Runner, Thread, ThreadRequest } from '@pariter/core';
import { fetchCounts } from '../worker-coverage/collect.js';
import { bootstrap } from './bootstrap.js';
import { usableCpus } from './cpus.js';
import { withWorkerFlags } from './flags.js';
import { pinning } from './pin.js';
import { watchProcessState } from './process-state.js';
import { handleRunnerMessage, readAtExit } from './worker-events.js';

let parallelism: number | undefined;

/**
 * The runner that Node's pools use unless told otherwise: `node:worker_threads`, with shared memory.
 *
 * @example
 * const logged = {
 *   ...workerThreadsRunner,
 *   spawn: (request) => (console.log(request.name), workerThreadsRunner.spawn(request)),
 * };
 */
export const workerThreadsRunner: Runner = Object.freeze({
  name: 'worker_threads',
  get parallelism(): number {
    const { permission } = process as { permission?: { has(scope: string): boolean } };
    return (parallelism ??= permission?.has('worker') === false ? 0 : usableCpus());
  },
  sharedMemory: true,
  spawn,
});

/** At a heap's limit Node allows 16 MB more, and V8 aborts if the new objects do not fit in that. */
const YOUNG_MB_UNDER_LIMIT = 16;

function limitsOf({ resourceLimits }: ThreadRequest): ResourceLimits {
  if (resourceLimits?.maxOldGenerationSizeMb === undefined) return { ...resourceLimits };
  return { maxYoungGenerationSizeMb: YOUNG_MB_UNDER_LIMIT, ...resourceLimits };
}

function spawn(request: ThreadRequest): Thread {
  const { Worker, MessageChannel, receiveMessageOnPort } =
    process.getBuiltinModule('node:worker_threads');
  // A channel of our own, since any package that a worker loads may use `parentPort`.
  const { port1: port, port2 } = new MessageChannel();
  const { program, name } = request;
  const changedState = watchProcessState();
  const state = changedState();
  const worker = withWorkerFlags(
    (flags) =>
      new Worker(bootstrap(request.pin ? pinning(request.index) : ''), {
        ...flags,
        eval: true,
        name,
        resourceLimits: limitsOf(request),
        workerData: { pariter: { port: port2, program, state } },
        transferList: [port2],
      }),
  );

  let isUp = false;
  const receive = (message: unknown): void => {
    if (handleRunnerMessage(message, name)) return;
    isUp = true;
    request.onMessage(message);
  };
  const readCounts = (): void => {
    if (isUp && worker.threadId > 0) fetchCounts(worker.threadId);
    isUp = false;
  };
  const readWaiting = (take: (message: unknown) => void): void => {
    for (let last; (last = receiveMessageOnPort(port));) take(last.message);
  };
  const skipLastRead = readAtExit(() => {
    readWaiting((last) => handleRunnerMessage(last, name));
    readCounts();
  });
  let failure: { cause: unknown } | undefined;
  let ended = false;
  port.on('message', receive);
  port.on('messageerror', (cause) => {
    failure ??= { cause };
    void worker.terminate();
  });
  worker.on('error', (cause) => (failure ??= { cause }));
  worker.on('exit', (code) => {
    skipLastRead();
    readWaiting(receive);
    port.close();
    if (!ended) request.onExit(failure ? failure.cause : new Error(`it exited with code ${code}`));
  });
  // After the listener, which refs the port. The worker alone decides whether the process lives.
  port.unref();

  return {
    post(message, transfer) {
      const pariterState = changedState();
      if (pariterState) port.postMessage({ pariterState });
      port.postMessage(message, transfer);
    },
    keepAlive: (alive) => (alive ? worker.ref() : worker.unref()),
    terminate() {
      ended = true;
      readCounts();
      return worker.terminate();
    },
  };
}
