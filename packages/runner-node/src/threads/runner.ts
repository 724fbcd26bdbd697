import type { Runner, Thread, ThreadRequest } from '@pariter/core';
import { bootstrap, type OutputMessage } from './bootstrap.js';
import { usableCpus } from './cpus.js';
import { withWorkerFlags } from './flags.js';
import { pinning } from './pin.js';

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

function spawn(request: ThreadRequest): Thread {
  const { Worker, MessageChannel, receiveMessageOnPort } =
    process.getBuiltinModule('node:worker_threads');
  // A channel of our own, since any package that a worker loads may use `parentPort`.
  const { port1: port, port2 } = new MessageChannel();
  const { program } = request;
  const worker = withWorkerFlags(
    (flags) =>
      new Worker(bootstrap(request.pin ? pinning(request.index) : ''), {
        ...flags,
        eval: true,
        name: request.name,
        resourceLimits: { ...request.resourceLimits },
        workerData: { pariter: { port: port2, program, argv: process.argv } },
        transferList: [port2],
      }),
  );

  const receive = (message: unknown): void => {
    const own = message as OutputMessage | undefined;
    if (own?.pariterOutput) process[own.pariterOutput].write(own.chunk, own.encoding);
    else request.onMessage(message);
  };
  let failure: { cause: unknown } | undefined;
  let ended = false;
  port.on('message', receive);
  port.on('messageerror', (cause) => {
    failure ??= { cause };
    void worker.terminate();
  });
  worker.on('error', (cause) => (failure ??= { cause }));
  worker.on('exit', (code) => {
    for (let last; (last = receiveMessageOnPort(port));) receive(last.message);
    port.close();
    if (!ended) request.onExit(failure ? failure.cause : new Error(`it exited with code ${code}`));
  });
  // After the listener, which refs the port. The worker alone decides whether the process lives.
  port.unref();

  return {
    post: (message, transfer) => port.postMessage(message, transfer),
    keepAlive: (alive) => (alive ? worker.ref() : worker.unref()),
    terminate() {
      ended = true;
      return worker.terminate();
    },
  };
}
