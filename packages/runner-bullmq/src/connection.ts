import { setTimeout as delay } from 'node:timers/promises';
import type { Redis, RedisOptions } from 'ioredis';
import { ClusterError, reasonOf } from './errors.js';
import type { Membership } from './options.js';
import { peersOf } from './peers.js';
import type { ClusterPlatform } from './platform.js';
import { PREFIX, type Traits } from './protocol.js';
import { Signer } from './signer.js';

const CONNECT_MS = 10_000;
const LONGEST_RETRY_MS = 1000;

interface Retrying {
  readonly reconnectTimeout?: NodeJS.Timeout | null;
}

/** One process's link to the cluster: its Redis clients, and the signed notices between processes. */
export class Connection {
  readonly redis: Redis;
  readonly signer: Signer;
  readonly traits: Traits;
  /** Where Redis is, without any password. */
  readonly address: string;
  /** The name of the BullMQ queue. A worker with other traits or another secret has another. */
  readonly jobQueue: string;
  /** Why Redis could not be reached, until it can. */
  problem: string | undefined;
  readonly #queue: string;
  readonly #subscriber: Redis;
  readonly #listeners = new Map<string, (text: string) => void>();

  constructor(platform: ClusterPlatform, { redis, secret, queue }: Membership) {
    const { ioredis } = peersOf(platform);
    // BullMQ needs commands to wait out an outage. How long a run waits is decided elsewhere.
    const options = {
      lazyConnect: true,
      maxRetriesPerRequest: null,
      enableOfflineQueue: true,
      retryStrategy: (times: number) => Math.min(times * 100, LONGEST_RETRY_MS),
    };
    this.redis =
      typeof redis === 'string'
        ? new ioredis.default(redis, options)
        : new ioredis.default({ ...(redis as Pick<RedisOptions, 'host'>), ...options });
    this.#subscriber = this.redis.duplicate();
    const { host, port, path } = this.redis.options;
    const { timeZone, locale } = Intl.DateTimeFormat().resolvedOptions();
    this.address = path ?? `${host}:${port}`;
    this.signer = new Signer(secret);
    this.traits = { version: platform.version, timeZone, locale };
    const mark = this.signer.signatureOf('queue', JSON.stringify(this.traits));
    this.jobQueue = `${queue}-${mark.toString('hex', 0, 6)}`;
    this.#queue = queue;
    for (const client of this.#clients) {
      client.on('error', (error) => (this.problem = reasonOf(error)));
    }
    this.redis.on('ready', () => (this.problem = undefined));
    this.#subscriber.on('message', (channel, text) => this.#listeners.get(channel)?.(text));
  }

  get #clients(): Redis[] {
    return [this.redis, this.#subscriber];
  }

  /** Tries once, and rejects with a `ClusterError`. Later losses are retried without end. */
  async open(): Promise<void> {
    const opening = Promise.all(this.#clients.map((client) => client.connect()));
    // ioredis goes on in database 0 if it cannot select the one that was asked for.
    const { db } = this.redis.options;
    await this.startUp(opening.then(() => (db ? this.redis.select(db) : undefined)));
  }

  /** Waits for a step of the start. If that fails or takes long, this closes, and says why. */
  async startUp(step: Promise<unknown>): Promise<void> {
    let timer;
    const late = new Promise((_, reject) => {
      timer = setTimeout(() => reject(new Error('it does not answer')), CONNECT_MS);
    });
    try {
      await Promise.race([step, late]);
    } catch (error) {
      this.close();
      const reason = this.problem ?? reasonOf(error);
      throw new ClusterError(`Could not connect to Redis at ${this.address}: ${reason}`);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Lets the process end although the clients are connected. */
  unref(): void {
    for (const client of this.#clients) {
      client.stream.unref();
      client.on('connect', () => client.stream.unref());
      // ioredis has no option for the timer of its next try.
      client.on('reconnecting', () => (client as unknown as Retrying).reconnectTimeout?.unref());
    }
  }

  /** Whether Redis answers within `ms`. */
  answers(ms: number): Promise<boolean> {
    const answer = this.redis.ping().then(
      () => true,
      () => false,
    );
    return Promise.race([answer, delay(ms, false, { ref: false })]);
  }

  close(): void {
    for (const client of this.#clients) {
      // ioredis hears only a socket's first error, and one that is ended in its TLS handshake has two.
      (client.stream as Redis['stream'] | undefined)?.on('error', () => {});
      client.disconnect();
    }
  }

  /** Signs a notice for one topic. Gives the number of processes that got it. */
  publish(topic: string, notice: object): Promise<number> {
    return this.redis.publish(this.#channel(topic), this.signer.signJson(topic, notice));
  }

  /** `onUnsigned` gets the text of a notice that was made without the secret. */
  async listen<Notice>(
    topic: string,
    receive: (notice: Notice) => void,
    onUnsigned?: (text: string) => void,
  ): Promise<void> {
    this.#listeners.set(this.#channel(topic), (text) => {
      const notice = this.signer.verifyJson<Notice>(topic, text);
      if (notice) receive(notice);
      else onUnsigned?.(text);
    });
    await this.#subscriber.subscribe(this.#channel(topic));
  }

  async unlisten(topic: string): Promise<void> {
    this.#listeners.delete(this.#channel(topic));
    await this.#subscriber.unsubscribe(this.#channel(topic));
  }

  async countListeners(topic: string): Promise<number> {
    const [, count] = await this.redis.pubsub('NUMSUB', this.#channel(topic));
    return Number(count);
  }

  /** Channels, unlike keys, are common to all of a server's databases. */
  #channel(topic: string): string {
    return `${PREFIX}:${this.#queue}:${this.redis.options.db ?? 0}:${topic}`;
  }
}

/** The topics of notices. */
export const Topic = {
  workers: 'workers',
  caller: (id: string) => `caller:${id}`,
  run: (id: string) => `run:${id}`,
} as const;
