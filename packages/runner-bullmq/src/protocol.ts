// What a caller and its workers say to each other, and where in Redis.
import type { Parcel } from '@pariter/core';
import type { Places } from './project/places.js';

/** The start of every key and channel. BullMQ's default could mix jobs with the application's own. */
export const PREFIX = 'pariter';

/** Whatever a caller stores expires after this long, unless its run is still under way. */
export const EXPIRY_MS = 60_000;

/** The most that one chunk's items, its results, or a run's closures with their data may take. */
export const MOST_BYTES = 2 ** 26;

/** What must be the same on two machines for a callback to give the same answer. */
export interface Traits {
  readonly version: string;
  readonly timeZone: string;
  readonly locale: string;
}

/** A parcel, with what another machine needs to find its modules. */
export interface Message {
  readonly parcel: Parcel;
  readonly places: Places;
}

/** A job's data, signed. It names all else by hash, and so vouches for that too. */
export interface Ticket {
  readonly caller: string;
  readonly run: string;
  readonly chunk: number;
  /** A `Date.now()` time. */
  readonly expires: number;
  /** The functions of `everyThread`, in order. */
  readonly setUps: readonly string[];
  readonly shared: readonly string[];
  readonly input: string;
}

export const ticketPurpose = (jobQueue: string): string => `job ${jobQueue}`;

/** What a worker stores for a chunk, signed for `resultPurpose`. */
export type Outcome =
  | { readonly kind: 'answered'; readonly message: Message }
  | { readonly kind: 'too large'; readonly bytes: number }
  | { readonly kind: 'lost'; readonly times: number; readonly reason: string | undefined }
  | { readonly kind: 'failed'; readonly reason: string };

export const resultPurpose = (run: string, chunk: number): string => `result ${run} ${chunk}`;

/** What a caller publishes to all the workers of a queue. */
export type ToWorkers =
  | { readonly kind: 'roll call'; readonly caller: string; readonly round: number }
  | { readonly kind: 'leaving'; readonly caller: string };

/** What a caller publishes to the workers that took part in a run. */
export interface RunEnd {
  readonly run: string;
  /** How long a thread may stay in an unwanted item. */
  readonly patienceMs: number;
}

/** A worker's answer to a roll call. */
export interface Presence {
  readonly kind: 'present';
  readonly round: number;
  readonly name: string;
  readonly threads: number;
  readonly traits: Traits;
}

/** What a worker publishes to one caller. */
export type ToCaller =
  | Presence
  | { readonly kind: 'done'; readonly run: string; readonly chunk: number }
  // `failure` is a serialised `Message` in base64, of what a teardown threw.
  | { readonly kind: 'left'; readonly run: string; readonly failure: string | undefined };
