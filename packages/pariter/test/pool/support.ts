import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createPool, workerThreadsRunner } from 'pariter';
import { messageRunner } from './fixtures/runners.js';

export const runners = [
  ['shared memory', workerThreadsRunner],
  ['messages only', messageRunner],
] as const;

const pools = [];
afterEach(() => Promise.all(pools.splice(0).map((pool) => pool.terminate())));

/** A pool that ends with the test. */
export function testPool(options = {}) {
  const pool = createPool({ threads: 2, ...options });
  pools.push(pool);
  return pool;
}

export const words = (length = 1) => new Int32Array(new SharedArrayBuffer(4 * length));

/** Says that it has arrived, and blocks until the latch is opened. */
export function waitAt(latch: Int32Array) {
  Atomics.add(latch, 1, 1);
  Atomics.wait(latch, 0, 0);
}

export const newLatch = () => words(2);

export function open(latch: Int32Array) {
  Atomics.store(latch, 0, 1);
  Atomics.notify(latch, 0);
}

export async function until(condition: () => unknown) {
  while (!condition()) await sleep(2);
}

export const arrived = (latch: Int32Array, count = 1) =>
  until(() => Atomics.load(latch, 1) >= count);

export const failure = (promise: PromiseLike<unknown>) =>
  promise.then(
    (value) => Promise.reject(new Error(`Expected a rejection, but got ${String(value)}`)),
    (error) => error,
  );

/** Runs Node in the fixtures folder, and gives what it printed. It rejects unless Node exits with 0. */
export function node(args: string[], env = {}): Promise<{ stdout: string; stderr: string }> {
  const options = {
    cwd: join(__dirname, 'fixtures'),
    env: { ...process.env, ...env },
    timeout: 100_000,
  };
  return new Promise((resolve, reject) => {
    execFile(process.execPath, args, options, (error, stdout, stderr) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve({ stdout, stderr }),
    );
  });
}

/** Runs a module that has pariter's exports as `p`. */
export const script = (code: string, flags: string[] = [], env = {}) =>
  node([...flags, '--input-type=module', '-e', `import * as p from 'pariter';\n${code}`], env);
