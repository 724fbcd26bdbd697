/**
 * A worker exited, ran out of memory, threw outside a task or failed to start. `cause` says which.
 * The work that it was doing is not run again, and the pool stays usable.
 *
 * @example
 * await pool.spawnCompute(() => process.exit(1)); // rejects with WorkerCrashError
 */
export class WorkerCrashError extends Error {
  override readonly name = 'WorkerCrashError';
  readonly code = 'PARITER_WORKER_CRASH';
}

/**
 * Work was given to a pool after `shutdown()`, or was pending at `terminate()`.
 *
 * @example
 * await pool.shutdown();
 * await pool.spawnCompute(() => 1); // rejects with PoolClosedError
 */
export class PoolClosedError extends Error {
  override readonly name = 'PoolClosedError';
  readonly code = 'PARITER_POOL_CLOSED';
}

/**
 * Work was refused because the pool already has `maxQueue` pieces of work waiting.
 *
 * @example
 * if (error instanceof QueueFullError) response.writeHead(503).end();
 */
export class QueueFullError extends Error {
  override readonly name = 'QueueFullError';
  readonly code = 'PARITER_QUEUE_FULL';
}

/**
 * A task ran for longer than its `timeoutMs`. It is cancelled, and the pool stays usable.
 *
 * @example
 * await pool.spawnCompute(() => solve(puzzle), { timeoutMs: 1000 }); // may reject with TimeoutError
 */
export class TimeoutError extends Error {
  override readonly name = 'TimeoutError';
  readonly code = 'PARITER_TIMEOUT';
}
