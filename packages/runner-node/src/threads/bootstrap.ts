import { ADOPT_STATE } from './process-state.js';

/** What a worker sends to its runner, and not to its pool. */
export type RunnerMessage =
  | {
      readonly pariter: 'output';
      readonly stream: 'stdout' | 'stderr';
      readonly chunk: string | Uint8Array;
      readonly encoding: BufferEncoding | undefined;
    }
  /** It waits until its output has been written, and `gate` is set. */
  | { readonly pariter: 'pause'; readonly stream: 'stdout' | 'stderr'; readonly gate: Int32Array }
  /** It is about to end on an error that nothing caught. */
  | { readonly pariter: 'uncaught'; readonly text: string; readonly cause?: unknown };

/** A worker pauses after this many writes. A long one counts as several. */
const WRITES_AHEAD = 256;
const WRITE_LENGTH = 4096;
/** The calling thread may be blocked, and even be waiting for this worker. */
const LONGEST_PAUSE_MS = 1000;

/**
 * Node passes a worker's output on one write at a time, and only while the worker's event loop turns.
 * Here it shares the port with the results, so it arrives before them.
 */
const FORWARD_OUTPUT = `let ahead = 0;
  for (const stream of ['stdout', 'stderr']) {
    process[stream]._writev = (writes, done) => {
      for (const { chunk, encoding } of writes) {
        const data = typeof chunk === 'string' ? { chunk, encoding } : { chunk: new Uint8Array(chunk) };
        port.postMessage({ pariter: 'output', stream, ...data });
        if ((ahead += 1 + chunk.length / ${WRITE_LENGTH}) < ${WRITES_AHEAD}) continue;
        ahead = 0;
        const gate = new Int32Array(new SharedArrayBuffer(4));
        port.postMessage({ pariter: 'pause', stream, gate });
        Atomics.wait(gate, 0, 0, ${LONGEST_PAUSE_MS});
      }
      done();
    };
  }`;

/** The worker's own event for it comes too late for a process that is about to exit. */
const FORWARD_UNCAUGHT = `process.on('uncaughtExceptionMonitor', (cause) => {
    if (process.listenerCount('uncaughtException') > 0) return;
    const text = process.getBuiltinModule('node:util').inspect(cause);
    try {
      port.postMessage({ pariter: 'uncaught', text, cause });
    } catch {
      port.postMessage({ pariter: 'uncaught', text });
    }
  });`;

/**
 * The source of a worker. It is valid both as a script and as a module, since `--input-type` decides
 * which it is, and it is text so that no bundler adds helpers to it. The program comes as data,
 * because Node parses a worker's source twice.
 */
export const bootstrap = (prelude: string): string => `(() => {
  const { workerData } = process.getBuiltinModule('node:worker_threads');
  const { port, program, state } = workerData.pariter;
  // What a callback imports may print or copy workerData.
  delete workerData.pariter;
  // Node gives these to evaluated code. An ES module that found them would take itself for CommonJS.
  for (const name of ['require', 'module', 'exports', '__dirname', '__filename']) delete globalThis[name];
  const adoptState = ${ADOPT_STATE};
  adoptState(state);
  ${FORWARD_OUTPUT}
  ${FORWARD_UNCAUGHT}
  port.on('messageerror', (error) => {
    throw error;
  });
  ${prelude}
  const { runInThisContext } = process.getBuiltinModule('node:vm');
  runInThisContext('(' + program + '\\n)', 'pariter-boot.js')({
    post: (message, transfer) => port.postMessage(message, transfer),
    listen: (receive) =>
      void port.on('message', (message) =>
        message?.pariterState ? adoptState(message.pariterState) : receive(message),
      ),
  });
})();`;
