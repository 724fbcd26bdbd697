import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { connectCluster } from 'pariter/bullmq';
import { hasRedis, SECRET, startRedis, startWorker } from './processes.js';

export const root = join(__dirname, '../../../..');

/** `describe` for tests that need Redis. Without it they are skipped aloud, or fail in CI. */
export function describeWithRedis(title: string, tests: () => void) {
  if (hasRedis()) return describe(title, tests);
  const missing = 'redis-server is not installed. On Debian: apt-get install redis-server';
  if (process.env.PARITER_REQUIRE_REDIS === '1') {
    return test(title, () => {
      throw new Error(missing);
    });
  }
  process.stderr.write(`SKIPPED "${title}": ${missing}\n`);
  describe.skip(title, tests);
}

/** Starts things for a test, and stops them all in `close`. */
export class Rig {
  redis;
  readonly #cleanUps = [];

  async open(argsFor?) {
    this.redis = await startRedis(argsFor);
    this.defer(() => this.redis.remove());
    return this;
  }

  defer(cleanUp) {
    this.#cleanUps.push(cleanUp);
  }

  async worker({ home = root, url = this.redis.url, ...options } = {}) {
    const worker = await startWorker(home, url, options);
    this.defer(() => worker.stop());
    return worker;
  }

  async cluster(options = {}) {
    const cluster = await connectCluster({ redis: this.redis.url, secret: SECRET, ...options });
    this.defer(() => cluster.terminate());
    return cluster;
  }

  client() {
    const client = new Redis(this.redis.url).on('error', () => {});
    this.defer(() => client.disconnect());
    return client;
  }

  folder() {
    const folder = mkdtempSync(join(tmpdir(), 'pariter-cluster-'));
    this.defer(() => rmSync(folder, { recursive: true, force: true }));
    return folder;
  }

  async close() {
    for (let cleanUp; (cleanUp = this.#cleanUps.pop());) await cleanUp();
  }
}

/** Calls `run` with a Redis of its own. `argsFor` is that of `startRedis`. */
export async function withRig(run: (rig: Rig) => Promise<void>, argsFor?) {
  const rig = new Rig();
  try {
    await run(await rig.open(argsFor));
  } finally {
    await rig.close();
  }
}

/** These tests mostly wait, so they run side by side. */
export const testWithRig = (name: string, run: (rig: Rig) => Promise<void>, argsFor?) =>
  test.concurrent(name, () => withRig(run, argsFor));

/** The error of a promise that must reject. */
export const errorOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('It did not reject.')),
    (error) => error,
  );

/** Takes `ms` without using a core. */
export function pause(ms: number) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}

export const upTo = (n: number) => Array.from({ length: n }, (_, i) => i);
