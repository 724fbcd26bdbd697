// Statistics of a log with one JSON request a line. It stops at the first bad line.
//
//   node docs/examples/log-stats.js [file]
//
// The file may be gzipped, or /dev/stdin.
import { err, InputError, ok, parFile } from 'pariter';
import * as z from 'zod';

const requestSchema = () =>
  z.object({
    path: z.string(),
    status: z.int().min(100).max(599),
    ms: z.number().nonnegative(),
  });

function parse([index, line], schema) {
  const bad = (reason) => err(`Line ${index + 1}: ${reason}`);
  let value;
  try {
    value = JSON.parse(line);
  } catch (error) {
    return bad(error.message);
  }
  const { success, data, error } = schema.safeParse(value);
  return success ? ok(data) : bad(z.prettifyError(error));
}

const noRequests = () => ({ count: 0, failed: 0, totalMs: 0, slowest: undefined });

function merge(a, b) {
  return {
    count: a.count + b.count,
    failed: a.failed + b.failed,
    totalMs: a.totalMs + b.totalMs,
    slowest: !a.slowest || b.slowest?.ms > a.slowest.ms ? b.slowest : a.slowest,
  };
}

function add(stats, request) {
  const failed = request.status >= 500 ? 1 : 0;
  return merge(stats, { count: 1, failed, totalMs: request.ms, slowest: request });
}

const outcome = await parFile(process.argv[2] ?? new URL('requests.ndjson', import.meta.url))
  .lines()
  .enumerate()
  .filter(([, line]) => line.trim() !== '')
  .using(requestSchema) // a schema cannot be copied, so each thread builds its own
  .map(parse)
  .intoFallibleResult()
  .fold(noRequests, add, merge)
  .catch((error) => (error instanceof InputError ? err(error.message) : Promise.reject(error)));

if (outcome.ok) {
  const { count, failed, totalMs, slowest } = outcome.value;
  console.log(`${count} requests, of which ${failed} failed`);
  if (slowest) {
    console.log(`mean ${(totalMs / count).toFixed(1)} ms`);
    console.log(`slowest ${slowest.ms} ms, for ${slowest.path}`);
  }
} else {
  console.error(outcome.error);
  process.exitCode = 1;
}
