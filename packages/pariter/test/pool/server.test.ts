import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { failure } from './support.js';

test('the example server offloads, aborts, sheds load and shuts down gracefully', async () => {
  const example = join(__dirname, '../../../../docs/examples/server.js');
  const server = spawn(process.execPath, [example, '0']);
  const exited = once(server, 'close');
  try {
    let output = '';
    for (const stream of [server.stdout, server.stderr]) stream.on('data', (s) => (output += s));
    await once(server.stdout, 'data');
    const [origin] = /http:\S+/.exec(output);
    const get = (path, signal?) => fetch(origin + path, { signal });
    const inFlight = async (count) => {
      while ((await (await get('/stats')).json()).inFlight !== count);
    };

    expect(await (await get('/primes?below=100000')).json()).toEqual({ below: 1e5, primes: 9592 });
    expect((await get('/primes?below=x')).status).toBe(400);

    // Requests that would take years are sent until one is refused. A short one passes the first.
    const clients = [new AbortController()];
    const endless = () => get('/primes?below=1e15', clients.at(-1).signal);
    const requests = [endless()];
    await inFlight(1);
    expect((await (await get('/primes?below=100')).json()).primes).toBe(25);
    while (requests.length < 18 + availableParallelism()) {
      clients.push(new AbortController());
      requests.push(endless());
    }
    expect((await Promise.race(requests)).status).toBe(503);
    for (const client of clients) client.abort();
    await Promise.allSettled(requests);
    await inFlight(0);

    const last = get('/primes?below=3000000');
    await Promise.race([inFlight(1).catch(() => {}), last]);
    server.kill('SIGTERM');
    expect((await (await last).json()).primes).toBe(216816);
    expect(await exited).toEqual([0, null]);
    expect(output).toBe(`Listening on ${origin}\nStopped\n`);
    await failure(get('/stats'));
  } finally {
    server.kill('SIGKILL');
  }
});
