import type { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Connection } from '../connection.js';
import { peersOf } from '../peers.js';
import type { ClusterPlatform } from '../platform.js';
import { EXPIRY_MS, PREFIX } from '../protocol.js';

/** The keys in which BullMQ lists jobs and their events. */
const LISTS = ['wait', 'active', 'stalled', 'marker', 'events'];
/** More than a worker allows a chunk, so that it is the worker that ends the tries, and says why. */
const ATTEMPTS = 20;

/** A job as it was added. */
export interface AddedJob {
  readonly id: string;
  /** A signed `Ticket`. */
  readonly ticket: string;
}

/** The caller's side of the BullMQ queue. BullMQ's keys never expire by themselves, and here they do. */
export class Jobs {
  readonly #queue: Queue;
  readonly #redis: Redis;

  constructor(platform: ClusterPlatform, { redis, jobQueue }: Connection) {
    const { bullmq } = peersOf(platform);
    this.#redis = redis;
    this.#queue = new bullmq.Queue(jobQueue, {
      connection: redis,
      prefix: PREFIX,
      streams: { events: { maxLen: 100 } },
      defaultJobOptions: { attempts: ATTEMPTS, removeOnComplete: true, removeOnFail: true },
    });
    // The connection has heard of it too.
    this.#queue.on('error', () => {});
  }

  async open(): Promise<void> {
    await this.#queue.waitUntilReady();
  }

  async add({ id, ticket }: AddedJob): Promise<void> {
    await this.#queue.add('chunk', { ticket }, { jobId: id });
    await this.#expire([id, 'wait']);
  }

  /** Whether the job is as it was added, and waits or runs. */
  async isUnderWay({ id, ticket }: AddedJob): Promise<boolean> {
    const data = await this.#redis.hget(this.#queue.toKey(id), 'data');
    if (data !== JSON.stringify({ ticket })) return false;
    return /^(waiting|active)$/.test(await this.#queue.getJobState(id));
  }

  /** Whether a worker has ever taken the job. */
  async wasStarted({ id }: AddedJob): Promise<boolean> {
    return ((await this.#queue.getJob(id))?.attemptsStarted ?? 0) > 0;
  }

  /** A job that is running stays until its worker ends it. */
  async remove({ id }: AddedJob): Promise<void> {
    await this.#queue.remove(id);
  }

  renew(jobs: readonly AddedJob[]): Promise<unknown> {
    return this.#expire([...jobs.map(({ id }) => id), ...LISTS]);
  }

  /** Nobody reads the events, which would only name jobs that are gone. */
  async dropEvents(): Promise<void> {
    await this.#redis.unlink(this.#queue.toKey('events'));
  }

  #expire(names: readonly string[]): Promise<unknown> {
    return Promise.all(
      names.map((name) => this.#redis.pexpire(this.#queue.toKey(name), EXPIRY_MS)),
    );
  }
}
