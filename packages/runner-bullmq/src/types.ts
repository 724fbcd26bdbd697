/** Where Redis is. Other options of ioredis are passed on, apart from those about retries. */
export interface RedisOptions {
  readonly host?: string | undefined;
  readonly port?: number | undefined;
  readonly db?: number | undefined;
  readonly username?: string | undefined;
  readonly password?: string | undefined;
  /** As for `tls.connect`. `{}` turns TLS on. */
  readonly tls?: object | undefined;
  readonly [option: string]: unknown;
}

/** Options of `connectCluster`. */
export interface ClusterOptions {
  /** A `redis://` URL, a `rediss://` URL for TLS, or connection options. */
  readonly redis: string | RedisOptions;
  /** At least 32 characters, and the workers' `PARITER_SECRET`. Whoever has it can run code on them. */
  readonly secret: string | undefined;
  /** The workers' `--queue`. Default `'pariter'`. */
  readonly queue?: string | undefined;
  /** How long a run goes on waiting while Redis is unreachable or no worker runs. Default 20,000. */
  readonly timeoutMs?: number | undefined;
}

/**
 * Workers on other machines, for `withPool`. It keeps the process alive only while a run needs it.
 *
 * @example
 * await par(sources).map((text) => render(text)).withPool(cluster).collect();
 */
export interface Cluster extends AsyncDisposable {
  /** How many threads its workers have now. */
  readonly threadCount: number;
  /** Refuses new runs, waits for those under way, and disconnects. The workers go on running. */
  shutdown(): Promise<void>;
  /** As `shutdown`, but runs under way reject with a `PoolClosedError`. */
  terminate(): Promise<void>;
}
