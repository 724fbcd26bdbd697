import { CaptureError } from '../errors.js';
import { withoutProbes } from '../probe.js';
import { nameOf, sourceOf } from '../reflect.js';
import type { Callback } from '../types.js';

/** How a value was reached, for messages. */
export interface CaptureRoute {
  /** A callback, or a description such as "The class of an item". */
  readonly subject: Callback | string;
  /** The helpers on the way. */
  readonly through: readonly string[];
  /** The value itself, as in `config.table`. Empty for the subject. */
  readonly name: string;
  /** The function whose variable leads to it, that variable's value, and the keys from there. */
  readonly origin?:
    { readonly user: object; readonly root: object; readonly path: readonly string[] } | undefined;
}

export const UNCOPYABLE_FIX =
  'Build it in using(), or add sequentialFallback() to run on the calling thread.';

const BUNDLE_FIX =
  " If that is part of a bundled package, make the package external in your bundler's settings, so that workers can import it.";

/** For each callback: whether it is in a bundle. That is asked only for a refusal. */
export const bundleTests = new WeakMap<Callback, () => boolean>();

export function routeFrom(subject: CaptureRoute['subject']): CaptureRoute {
  return { subject, through: [], name: '' };
}

/** The route to a variable of the function at `route`. */
export function toVariable(
  { subject, through, name }: CaptureRoute,
  variable: string,
): CaptureRoute {
  return { subject, through: name ? [...through, name] : through, name: variable };
}

export function toMember(route: CaptureRoute, key: PropertyKey): CaptureRoute {
  return {
    ...route,
    name: route.name ? `${route.name}.${String(key)}` : String(key),
    origin: undefined,
  };
}

/** As `toMember`, for a key by which any thread could read the member. */
export function toField(route: CaptureRoute, key: string): CaptureRoute {
  const { origin } = route;
  return { ...toMember(route, key), origin: origin && { ...origin, path: [...origin.path, key] } };
}

/** `problem` is whole sentences that end with the fix. */
export function refuse(
  { subject, through, name }: CaptureRoute,
  problem: string,
  cause?: unknown,
): CaptureError {
  const helpers = through.length > 4 ? [...through.slice(0, 2), '…', through.at(-1)] : through;
  const via = helpers.length > 0 ? `, because of ${helpers.join(' → ')}` : '';
  const mayBePackage = typeof subject !== 'string' && (through.length > 0 || name.includes('.'));
  const fix = mayBePackage && bundleTests.get(subject)?.() ? BUNDLE_FIX : '';
  return new CaptureError(
    `${describe(subject)} cannot run on another thread${via}: ${problem}${fix}`,
    cause === undefined ? undefined : { cause },
  );
}

/** The callback that a refusal of them all names. */
export const subjectOf = (callbacks: readonly Callback[]): string =>
  describe(callbacks.find(({ takesItem }) => takesItem) ?? callbacks[0]!);

export function describe(subject: CaptureRoute['subject']): string {
  if (typeof subject === 'string') return subject;
  const text = nameOf(subject.fn) || withoutProbes(sourceOf(subject.fn)).replace(/\s+/g, ' ');
  return `The callback \`${text.length > 60 ? `${text.slice(0, 59)}…` : text}\` of ${subject.method}()`;
}
