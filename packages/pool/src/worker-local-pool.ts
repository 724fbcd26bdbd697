import { ParamsError } from '@pariter/core';
import { ThreadPool } from './pool.js';

function refuse(method: string): never {
  throw new ParamsError(
    `${method} was called on a worker, which cannot reach the other workers of its pool. Call it on the thread that made the pool.`,
  );
}

/** What a pool becomes when a callback captures it: one that runs its work on that worker. */
export class WorkerLocalPool extends ThreadPool {
  override spawnOn(): never {
    return refuse('spawnOn');
  }

  override broadcast(): never {
    return refuse('broadcast');
  }

  override shutdown(): never {
    return refuse('shutdown');
  }

  override terminate(): never {
    return refuse('terminate');
  }
}
