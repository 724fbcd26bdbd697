import { MessageChannel } from 'node:worker_threads';
import { Scheduler, type JobFactory, type Runner, type ThreadRequest } from '@pariter/core';
import type { Closures, Revive } from '@pariter/transfer';
import { AsyncVariable } from '../src/async-variable.js';
import { configure, type PoolOptions } from '../src/options.js';
import { threading } from '../src/owner/threading.js';
import type { PoolPlatform } from '../src/platform.js';
import { SetUpList } from '../src/owner/set-up-list.js';
import { PoolCore, providers } from '../src/pool-core.js';
import { ThreadPool } from '../src/pool.js';
import { serve } from '../src/worker/serve.js';

export const memoryModes = [
  ['shared memory', true],
  ['messages only', false],
] as const;

export const nextTurn = () => new Promise((resolve) => setImmediate(resolve));

/** Lets the event loop run until `condition` holds. */
export async function until(condition: () => unknown) {
  for (let turns = 0; !condition(); turns++) {
    if (turns > 10_000) throw new Error(`Never true: ${condition}`);
    await nextTurn();
  }
}

/** A task function that says when it has started, and ends when the test finishes it. */
export function blocker() {
  let start, finish;
  const started = new Promise((resolve) => (start = resolve));
  const result = new Promise((resolve) => (finish = resolve));
  return { fn: () => (start(), result), started, finish };
}

/** Timers that fire only when the test says so. */
export function manualTimers() {
  const pending = new Set<() => void>();
  return {
    pending,
    after(_ms: number, action: () => void) {
      const timer = () => action();
      pending.add(timer);
      return () => void pending.delete(timer);
    },
    fire(rounds = 1) {
      for (let round = 0; round < rounds; round++) {
        for (const timer of [...pending]) if (pending.delete(timer)) timer();
      }
    },
  };
}

// Both ends are on this thread, so functions and values cross as indices into one list. That lets
// a task share variables with its test, and leaves copying to the tests of @pariter/transfer.
const values = [];
const encode = (value: unknown) => ({ data: values.push(value) - 1, transfer: [] });
const wire = { encode, encodeThrown: encode, prepare: () => undefined, decode: (at) => values[at] };
const revive: Revive = {
  callbacks: (data) => ({ functions: wire.decode(data), wire }),
  encodeThrown: encode,
};
const closures: Closures = {
  capture(callbacks) {
    const functions = callbacks.map(({ fn }) => fn);
    const pack = () => encode(functions);
    return { ready: undefined, wire, local: () => functions, packCostMs: () => 0, pack };
  },
  checkValue() {},
  isTrivial: () => false,
  constantKey: (fn) => fn,
};

/** A job that answers each message with its spec and that message. `hold` makes it hold. */
const jobs: JobFactory = (spec, port) => {
  const inbox = [];
  return {
    receive: (message) => void inbox.push(message),
    step() {
      for (const message of inbox.splice(0)) {
        if (message === 'hold') port.hold(true);
        port.send([spec, message], []);
      }
      return false;
    },
    close() {},
  };
};

/** The real worker code on this thread, behind a real MessageChannel. */
function inProcessThread({ onMessage, onExit }: ThreadRequest) {
  const { port1, port2 } = new MessageChannel();
  let receive, unread;
  port1.on('message', (message) =>
    'exit' in message ? onExit(new Error(message.exit)) : onMessage(message),
  );
  port2.on('message', (message) => (unread ? unread.push(message) : receive(message)));
  serve(
    { post: (message) => port2.postMessage(message), listen: (listener) => (receive = listener) },
    { jobs, revive, closures: () => closures, defer: setImmediate },
  );
  const thread = {
    sent: [],
    keepsAlive: false,
    terminated: false,
    post(message) {
      thread.sent.push(message);
      port1.postMessage(message);
    },
    keepAlive: (alive: boolean) => void (thread.keepsAlive = alive),
    terminate() {
      thread.terminated = true;
      port1.close();
    },
    /** Stops reading messages, as a worker in a long computation does. */
    pause: () => void (unread = []),
    resume() {
      const messages = unread;
      unread = undefined;
      messages.forEach(receive);
    },
    crash(reason: string) {
      thread.pause();
      port2.postMessage({ exit: reason });
    },
  };
  return thread;
}

export function testPlatform(sharedMemory = true) {
  const threads: ReturnType<typeof inProcessThread>[] = [];
  const timers = manualTimers();
  const runner: Runner = {
    name: 'in-process',
    parallelism: 2,
    sharedMemory,
    spawn: (request) => threads[threads.push(inProcessThread(request)) - 1],
  };
  const scheduler = new Scheduler(setImmediate);
  const { after } = timers;
  const platform: PoolPlatform = {
    runner,
    closures,
    scheduler,
    after,
    delay: after,
    program: () => '',
    threading: () => threading,
  };
  return { platform, threads, timers };
}

const pools: ThreadPool[] = [];
afterEach(() => Promise.all(pools.splice(0).map((pool) => pool.terminate())));

/** A pool of two in-process workers that ends with the test. `threads` is in order of starting. */
export function testPool(
  { sharedMemory = true, ...options }: PoolOptions & { sharedMemory?: boolean } = {},
  overrides: Partial<PoolPlatform> = {},
) {
  const { platform, threads, timers } = testPlatform(sharedMemory);
  Object.assign(platform, overrides);
  const config = configure({ idleTimeoutMs: Infinity, ...options }, platform.runner);
  const setUps = new SetUpList();
  const pool = new ThreadPool(
    new PoolCore(config, {
      platform,
      poolContext: new AsyncVariable(platform),
      isCalledBack: new AsyncVariable(platform),
      setUps,
    }),
  );
  pools.push(pool);
  return { pool, setUps, provider: providers.get(pool), threads, timers };
}

/** Opens a job for a new run, and records its events. */
export function openJob(provider, spec = 'job', run = provider.admit(() => {}, false)) {
  const messages = [];
  const losses = [];
  const link = run.openJob(spec, [], {
    message: (message) => messages.push(message),
    lost: (error, wasIdle) => losses.push({ code: error.code, wasIdle }),
  });
  /** Sends a message, and waits for the answer. */
  async function ask(message: unknown) {
    const count = messages.length;
    link.send(message, []);
    await until(() => messages.length > count);
  }
  return { run, link, messages, losses, ask };
}
