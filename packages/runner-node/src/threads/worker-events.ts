import type { RunnerMessage } from './bootstrap.js';
import { defer } from './timers.js';

/** Acts on a message of the worker called `name`. False if the message is its pool's. */
export function handleRunnerMessage(message: unknown, name: string): boolean {
  const own = message as RunnerMessage | undefined;
  switch (own?.pariter) {
    case 'output':
      process[own.stream].write(own.chunk, own.encoding);
      return true;
    case 'pause':
      resumeOnceWritten(process[own.stream], own.gate);
      return true;
    case 'uncaught':
      warnOfUncaught(name, own.text, own.cause);
      return true;
    default:
      return false;
  }
}

function openGate(gate: Int32Array): void {
  Atomics.store(gate, 0, 1);
  Atomics.notify(gate, 0);
}

/** The gates that wait for each stream. One listener serves all, since Node warns of more than ten. */
const waitsForDrain = new Map<NodeJS.WriteStream, Int32Array[]>();

function resumeOnceWritten(stream: NodeJS.WriteStream, gate: Int32Array): void {
  if (!stream.writableNeedDrain) return defer(() => openGate(gate));
  const waiting = waitsForDrain.get(stream);
  if (waiting) return void waiting.push(gate);
  const gates = [gate];
  waitsForDrain.set(stream, gates);
  stream.once('drain', () => {
    waitsForDrain.delete(stream);
    gates.forEach(openGate);
  });
}

function warnOfUncaught(name: string, detail: string, cause: unknown): void {
  const warning = Object.assign(
    new Error(`Worker ${name} ended on an error that nothing caught.`, { cause }),
    { name: 'PariterWarning', code: 'PARITER_UNCAUGHT', detail },
  );
  // `emitWarning` waits for a tick, which a process that is exiting does not have.
  process.emit('warning', warning);
}

const lastReads = new Map<() => void, 'last' | undefined>();
let isListening = false;

/** Calls `read` if the process exits before the result is called. */
export function readAtExit(read: () => void, order?: 'last'): () => void {
  if (!isListening) {
    isListening = true;
    process.once('exit', () => {
      for (const [each, order] of lastReads) if (!order) each();
      for (const [each, order] of lastReads) if (order) each();
    });
  }
  lastReads.set(read, order);
  return () => void lastReads.delete(read);
}
