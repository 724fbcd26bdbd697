// An HTTP server that counts primes on a pool, so that it stays responsive.
//
//   node docs/examples/server.js [port]
//   curl 'http://127.0.0.1:3000/primes?below=5000000'
//   curl 'http://127.0.0.1:3000/stats'
import { createServer } from 'node:http';
import { createPool, PoolClosedError, QueueFullError, range } from 'pariter';

const pool = createPool({ name: 'primes', maxQueue: 16 });

function isPrime(n) {
  for (let divisor = 2; divisor * divisor <= n; divisor++) if (n % divisor === 0) return false;
  return n > 1;
}

async function answer({ pathname, searchParams }, signal) {
  if (pathname === '/stats') return [200, { inFlight: pool.tasksInFlight, ...pool.stats() }];
  if (pathname !== '/primes') return [404, { error: 'Try /primes?below=1000 or /stats.' }];
  const below = Number(searchParams.get('below'));
  if (!Number.isSafeInteger(below) || below < 1) {
    return [400, { error: '"below" must be a whole number, 1 or more.' }];
  }
  const primes = range(below).filter(isPrime).withPool(pool).withSignal(signal).offload();
  return [200, { below, primes: await primes.count() }];
}

const server = createServer(async (request, response) => {
  // A response closes early when its client goes away.
  const client = new AbortController();
  response.on('close', () => client.abort());
  const send = (status, body) => {
    if (!server.listening) response.setHeader('connection', 'close');
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  };
  try {
    send(...(await answer(new URL(request.url, 'http://localhost'), client.signal)));
  } catch (error) {
    if (client.signal.aborted) return;
    const busy = error instanceof QueueFullError || error instanceof PoolClosedError;
    if (!busy) console.error(error);
    send(busy ? 503 : 500, { error: busy ? 'Try again later.' : 'The work failed.' });
  }
});

async function stop() {
  server.close();
  // Accepted requests get ten seconds to finish.
  setTimeout(() => pool.terminate(), 10_000).unref();
  await pool.shutdown();
  console.log('Stopped');
}

process.once('SIGINT', stop).once('SIGTERM', stop);
server.listen(Number(process.argv[2] ?? 3000), '127.0.0.1', () => {
  console.log(`Listening on http://127.0.0.1:${server.address().port}`);
});
