import type { Link, ZodErrorLink } from '../bundle.js';
import { nameOf, ownValue } from '../reflect.js';
import type { Wire } from '../types.js';

/**
 * A zod error is made of closures and of classes that zod does not export, so a copy of it would not
 * be one. It crosses as its constructor and its issues, from which zod builds the rest.
 */
export function isZodErrorClass(type: object): boolean {
  return /^\$?ZodError$/.test(nameOf(type));
}

/** Gives undefined for any other value. `linkType` names a function on this end of the run. */
export function linkZodError(
  value: object,
  linkType: (type: object) => Link | undefined,
  wire: Pick<Wire, 'encode'> | undefined,
): ZodErrorLink | undefined {
  const { constructor, issues, stack } = value as { issues?: unknown; stack?: unknown };
  if (typeof constructor !== 'function' || !isZodErrorClass(constructor)) return undefined;
  const internals = ownValue(value, '_zod') as { constr?: object } | undefined;
  const type = Array.isArray(issues) ? linkType(internals?.constr ?? constructor) : undefined;
  return type && { type, issues: wire?.encode(issues, { place: 'a zod issue' }).data, stack };
}

export function rebuildZodError(link: ZodErrorLink, type: unknown, wire: Wire): object {
  const error = new (type as new (issues: unknown) => object)(wire.decode(link.issues));
  if (link.stack === undefined) return error;
  return Object.defineProperty(error, 'stack', {
    value: link.stack,
    writable: true,
    configurable: true,
  });
}
