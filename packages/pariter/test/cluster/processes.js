// A real Redis and real workers on loopback, for the tests and the benchmark.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const SECRET = 'a secret for tests, which is long enough';

export const hasRedis = () => spawnSync('redis-server', ['--version']).status === 0;

/** Waits until `check` gives something, and gives that. */
export async function until(check, limitMs = 30_000) {
  for (const end = Date.now() + limitMs; Date.now() < end; await sleep(20)) {
    const found = await check();
    if (found) return found;
  }
  throw new Error(`It never came true: ${check}`);
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A process whose output is kept. `stop` gives its exit code. */
export function start(command, args, options) {
  const child = spawn(command, args, options);
  const exited = once(child, 'close').then(([code]) => code);
  const running = { child, exited, output: '' };
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (text) => (running.output += text));
  running.stop = (signal = 'SIGKILL') => (child.kill(signal), exited);
  running.says = (pattern) =>
    until(() => pattern.test(running.output)).catch(() => {
      throw new Error(`It never said ${pattern}:\n${running.output}`);
    });
  return running;
}

/** `argsFor(port)` may give further settings. */
export async function startRedis(argsFor = () => []) {
  const [port, folder] = [await freePort(), mkdtempSync(join(tmpdir(), 'pariter-redis-'))];
  const args = ['--bind', '127.0.0.1', '--port', port, '--dir', folder, '--save', '3600 1'];
  let server;
  const redis = {
    port,
    url: `redis://127.0.0.1:${port}`,
    async start() {
      server = start('redis-server', [...args, ...argsFor(port)].map(String));
      await server.says(/Ready to accept/);
    },
    /** SIGTERM saves the data, and SIGKILL does not. */
    stop: (signal) => server.stop(signal),
    signal: (signal) => server.child.kill(signal),
    async remove() {
      await server.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
  await redis.start();
  return redis;
}

/** Runs `pariter-worker` from the package in `home`, and does not wait for it. */
export const spawnWorker = (home, args, { env, cwd } = {}) =>
  start(process.execPath, [join(home, 'dist/worker.cjs'), ...args], {
    cwd,
    env: { ...process.env, PARITER_SECRET: SECRET, ...env },
  });

export async function startWorker(home, url, { threads = 1, args = [], ...options } = {}) {
  const worker = spawnWorker(home, ['--redis', url, '--threads', `${threads}`, ...args], options);
  await worker.says(/Ready/);
  return worker;
}
