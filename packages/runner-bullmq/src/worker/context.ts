import type { Connection } from '../connection.js';
import type { ClusterPlatform } from '../platform.js';

/** What the parts of a worker process share. */
export interface WorkerContext {
  /** Its host and process id. */
  readonly name: string;
  readonly platform: ClusterPlatform;
  readonly connection: Connection;
  log(line: string): void;
}

/** Enough of an id to follow a run through a log. */
export const shortId = (id: string): string => id.slice(0, 8);
