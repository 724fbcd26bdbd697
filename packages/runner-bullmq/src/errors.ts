/**
 * A cluster cannot do the work: Redis or the workers are missing, a worker differs from the caller,
 * or something cannot leave this machine. The message names the cause.
 *
 * @example
 * await range(9).withPool(cluster).sum(); // rejects with ClusterError while no worker runs
 */
export class ClusterError extends Error {
  override readonly name = 'ClusterError';
  readonly code = 'PARITER_CLUSTER';
}

/** An error's text alone. Those of the Redis client also hold their command, and so perhaps a password. */
export function reasonOf(error: unknown): string {
  const { message, code } = Object(error) as { message?: string; code?: string };
  return message || code || String(error);
}
