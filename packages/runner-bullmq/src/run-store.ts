import type { Redis } from 'ioredis';
import type { Connection } from './connection.js';
import { EXPIRY_MS, PREFIX } from './protocol.js';

// Each script is one step, so that no field is ever left in a hash without an expiry.
const PUT = `redis.call('hset', KEYS[1], ARGV[1], ARGV[2]) redis.call('pexpire', KEYS[1], ARGV[3])`;
const IF_WANTED = `if redis.call('hexists', KEYS[1], ARGV[1]) == 1 then
  return redis.call(ARGV[2], KEYS[1], ARGV[3], ARGV[4]) end`;

/**
 * One run's bytes, as the fields of one hash that expires. In a job they would have to be JSON, and
 * would outlive it in BullMQ's stream of events.
 */
export class RunStore {
  readonly #redis: Redis;
  readonly #key: string;

  constructor({ redis, jobQueue }: Connection, run: string) {
    this.#redis = redis;
    this.#key = `${PREFIX}:run:${jobQueue}:${run}`;
  }

  putShared(hash: string, bytes: Buffer): Promise<unknown> {
    return this.#redis.eval(PUT, 1, this.#key, `shared:${hash}`, bytes, EXPIRY_MS);
  }

  getShared(hash: string): Promise<Buffer | null> {
    return this.#redis.hgetBuffer(this.#key, `shared:${hash}`);
  }

  /** A chunk is wanted for as long as its input is there. */
  putInput(chunk: number, bytes: Buffer): Promise<unknown> {
    return this.#redis.eval(PUT, 1, this.#key, `input:${chunk}`, bytes, EXPIRY_MS);
  }

  /** Null if the chunk is not wanted, or has been answered. */
  async getInput(chunk: number): Promise<Buffer | null> {
    const [input, result] = await this.#redis.hmgetBuffer(
      this.#key,
      `input:${chunk}`,
      `result:${chunk}`,
    );
    return result ? null : (input ?? null);
  }

  /** Only the first result of a wanted chunk is kept. */
  putResult(chunk: number, bytes: Buffer): Promise<unknown> {
    return this.#ifWanted(chunk, 'hsetnx', `result:${chunk}`, bytes);
  }

  getResult(chunk: number): Promise<Buffer | null> {
    return this.#redis.hgetBuffer(this.#key, `result:${chunk}`);
  }

  dropResult(chunk: number): Promise<unknown> {
    return this.#redis.hdel(this.#key, `result:${chunk}`);
  }

  /** Notes that a chunk is about to be run again, and gives how often that has happened. */
  async countRedo(chunk: number): Promise<number> {
    return Number(await this.#ifWanted(chunk, 'hincrby', `redos:${chunk}`, 1));
  }

  /** Notes that one more thread joins the run, and gives how many did before it. */
  async countThread(chunk: number): Promise<number> {
    return Math.max(Number(await this.#ifWanted(chunk, 'hincrby', 'threads', 1)) - 1, 0);
  }

  dropChunk(chunk: number): Promise<unknown> {
    return this.#redis.hdel(this.#key, `input:${chunk}`, `result:${chunk}`, `redos:${chunk}`);
  }

  async exists(): Promise<boolean> {
    return (await this.#redis.exists(this.#key)) === 1;
  }

  renew(): Promise<unknown> {
    return this.#redis.pexpire(this.#key, EXPIRY_MS);
  }

  drop(): Promise<unknown> {
    return this.#redis.unlink(this.#key);
  }

  #ifWanted(chunk: number, command: string, field: string, value: Buffer | number) {
    return this.#redis.eval(IF_WANTED, 1, this.#key, `input:${chunk}`, command, field, value);
  }
}
