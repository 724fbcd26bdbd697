import { appendFileSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { churn } from './churn.js';

/** One request of a server's log, as JSON. */
export function logLine(id) {
  const random = churn(id, 4);
  return JSON.stringify({
    id,
    method: random % 5 ? 'GET' : 'POST',
    path: `/api/orders/${random % 100_000}`,
    status: random % 10 ? 200 : 503,
    ms: (random % 9973) / 10,
    agent: 'Mozilla/5.0 (X11; Linux x86_64)',
  });
}

/** Writes a temporary log of `count` lines, and gives its path and size. */
export function writeLog(count, defer) {
  const folder = mkdtempSync(join(tmpdir(), 'pariter-bench-'));
  defer(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'log.ndjson');
  for (let from = 0; from < count; from += 10_000) {
    const length = Math.min(10_000, count - from);
    appendFileSync(path, Array.from({ length }, (_, i) => `${logLine(from + i)}\n`).join(''));
  }
  return { path, size: statSync(path).size };
}
