import { CaptureError } from '../errors.js';
import { type Holdings, IMPORTED } from '../imports.js';
import type { Modules, Reference } from '../platform.js';
import { REPLAYED, type SetUpRunner } from '../set-up.js';
import { loadLibrary } from './library.js';

/** Loads what {@link resolveReference} needs. Gives undefined if there is nothing to wait for. */
export function prepareReference(
  reference: Reference,
  modules: Modules | undefined,
): Promise<void> | undefined {
  if (['global', 'library', IMPORTED].includes(reference.from)) return undefined;
  return modules?.prepare(reference)?.catch((cause: unknown) => {
    throw unavailable(reference, cause);
  });
}

export function resolveReference(reference: Reference, modules: Modules | undefined): unknown {
  let value: unknown;
  try {
    if (reference.from === 'global') value = globalThis;
    else value = reference.from === 'library' ? loadLibrary(reference) : modules?.load(reference);
    for (const key of reference.path) value = (value as Record<string, unknown> | undefined)?.[key];
    if (reference.variable) value = modules?.readVariable(value as object, reference.variable);
  } catch (cause) {
    throw unavailable(reference, cause);
  }
  if (value === undefined) throw unavailable(reference);
  return value;
}

/** As {@link resolveReference}, on a thread that may have replayed set-up. */
export function resolveOnWorker(
  reference: Reference,
  {
    modules,
    setUp,
    host,
  }: {
    modules: Modules | undefined;
    setUp: SetUpRunner | undefined;
    host?: (() => Holdings) | undefined;
  },
): unknown {
  if (reference.from === IMPORTED) return host!().valueOf(reference);
  if (reference.from !== REPLAYED) return resolveReference(reference, modules);
  const value = setUp?.valueOf(reference.module!);
  if (value === undefined) throw unavailable(reference);
  return value;
}

function unavailable({ from, module, path, variable }: Reference, cause?: unknown): CaptureError {
  const place = module ?? (from === 'global' ? 'the global object' : 'pariter');
  const what = path.length > 0 ? `\`${path.join('.')}\` of ${place}` : place;
  const name = variable
    ? `\`${variable.name}\` of ${place}`
    : from === REPLAYED
      ? 'a value that set-up made'
      : what;
  const why = cause ? `could not load it: ${(cause as Error).message}` : 'does not have it';
  return new CaptureError(
    `A callback uses ${name}, but the worker ${why}. Build the value in using() instead.`,
    cause === undefined ? undefined : { cause },
  );
}

/** Waits for those that are promises. Gives undefined if none is. */
export function whenAll(waits: (Promise<void> | undefined)[]): Promise<void> | undefined {
  return waits.some(Boolean)
    ? Promise.all(waits.filter((wait) => wait !== undefined)).then(() => {})
    : undefined;
}
