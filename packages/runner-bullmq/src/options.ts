import { isKeyed, isWhole, ParamsError, show } from '@pariter/core';
import type { ClusterOptions, RedisOptions } from './types.js';

export const LEAST_SECRET_LENGTH = 32;
export const DEFAULT_QUEUE = 'pariter';
const DEFAULT_TIMEOUT_MS = 20_000;

/** What the caller and its workers must agree on. */
export interface Membership {
  readonly redis: string | RedisOptions;
  readonly secret: string;
  readonly queue: string;
}

// No message here shows a value that could be a secret, or hold a password.

export function checkSecret(subject: string, value: unknown): string {
  if (typeof value === 'string' && value.length >= LEAST_SECRET_LENGTH) return value;
  const found = typeof value === 'string' && value ? 'shorter' : value ? 'no string' : 'missing';
  throw new ParamsError(
    `${subject} must be a secret of at least ${LEAST_SECRET_LENGTH} characters, but it is ${found}. Make one with: openssl rand -hex 32`,
  );
}

export function checkRedis(subject: string, value: unknown): Membership['redis'] {
  if (typeof value === 'string' && /^rediss?:\/\/[^/]/.test(value) && URL.canParse(value)) {
    if (/^\/?\d*$/.test(new URL(value).pathname)) return value;
  }
  if (!isKeyed(value) || 'href' in value) {
    throw new ParamsError(
      `${subject} must be a URL such as redis://127.0.0.1:6379, or rediss:// for TLS. Percent-encode a password in it.`,
    );
  }
  if ('duplicate' in value || value.keyPrefix) {
    throw new ParamsError(`${subject} must be connection options without keyPrefix, not a client.`);
  }
  return value;
}

export function checkQueue(subject: string, value: unknown): string {
  if (typeof value === 'string' && /^[\w.-]{1,64}$/.test(value)) return value;
  throw new ParamsError(
    `${subject} must be 1 to 64 letters, digits, dots, hyphens or underscores.`,
  );
}

export function checkClusterOptions(value: unknown): Membership & { timeoutMs: number } {
  if (!isKeyed(value)) throw new ParamsError('connectCluster needs options: { redis, secret }.');
  const given: Partial<Record<keyof ClusterOptions, unknown>> = value;
  const { redis, secret, queue = DEFAULT_QUEUE, timeoutMs = DEFAULT_TIMEOUT_MS, ...rest } = given;
  const [unknown] = Object.keys(rest);
  if (unknown !== undefined) {
    throw new ParamsError(
      `connectCluster has no option ${show(unknown)}. It takes redis, secret, queue and timeoutMs.`,
    );
  }
  if (!isWhole(timeoutMs, 1) && timeoutMs !== Infinity) {
    throw new ParamsError(
      `The option timeoutMs must be a whole number, 1 or more, or Infinity, but got ${show(timeoutMs)}.`,
    );
  }
  return {
    redis: checkRedis('The option redis', redis),
    secret: checkSecret('The option secret', secret),
    queue: checkQueue('The option queue', queue),
    timeoutMs: timeoutMs as number,
  };
}
