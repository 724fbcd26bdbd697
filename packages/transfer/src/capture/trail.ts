import { CaptureError } from '../errors.js';
import { withoutProbes } from '../probe.js';
import { nameOf, sourceOf } from '../reflect.js';
import type { Callback } from '../types.js';

/** How a value was reached, for messages. */
export interface Trail {
  /** A callback, or a description such as "The class of an item". */
  readonly subject: Callback | string;
  /** The helpers on the way. */
  readonly through: readonly string[];
  /** The value itself, as in `config.table`. Empty for the subject. */
  readonly name: string;
}

export const UNCOPYABLE_FIX =
  'Build it in using(), or export it from a JavaScript module other than the entry, which workers then import.';

export function startTrail(subject: Trail['subject']): Trail {
  return { subject, through: [], name: '' };
}

/** The trail to a variable of the function at `trail`. */
export function toVariable({ subject, through, name }: Trail, variable: string): Trail {
  return { subject, through: name ? [...through, name] : through, name: variable };
}

export function toMember(trail: Trail, key: PropertyKey): Trail {
  return { ...trail, name: trail.name ? `${trail.name}.${String(key)}` : String(key) };
}

/** `problem` is whole sentences that end with the fix. */
export function refuse(
  { subject, through }: Trail,
  problem: string,
  cause?: unknown,
): CaptureError {
  const helpers = through.length > 4 ? [...through.slice(0, 2), '…', through.at(-1)] : through;
  const route = helpers.length > 0 ? `, because of ${helpers.join(' → ')}` : '';
  return new CaptureError(
    `${describe(subject)} cannot run on another thread${route}: ${problem}`,
    cause === undefined ? undefined : { cause },
  );
}

export function describe(subject: Trail['subject']): string {
  if (typeof subject === 'string') return subject;
  const text = nameOf(subject.fn) || withoutProbes(sourceOf(subject.fn)).replace(/\s+/g, ' ');
  return `The callback \`${text.length > 60 ? `${text.slice(0, 59)}…` : text}\` of ${subject.method}()`;
}
