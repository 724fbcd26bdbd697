import { CaptureError, TransferError } from '../../errors.js';

/** An error class of the library: its instances have a `code` that no other class uses. */
export type ErrorClass = new (...args: never[]) => Error & { readonly code: string };

const registered = new Set<ErrorClass>([CaptureError, TransferError]);
const byCode = new Map<string, ErrorClass>();

/**
 * Makes instances of these classes arrive as the receiving thread's own class of the same `code`,
 * with no help from a linker. Call it on both threads. `CaptureError` and `TransferError` are
 * always registered. A class must be constructible from a message alone.
 *
 * @example
 * registerErrorClasses(ParamsError, InputError);
 */
export function registerErrorClasses(...classes: ErrorClass[]): void {
  for (const type of classes) registered.add(type);
  byCode.clear();
}

/** Codes are instance fields, so reading them waits until an error has to cross. */
function codes(): ReadonlyMap<string, ErrorClass> {
  if (byCode.size === 0) {
    for (const type of registered) byCode.set(new type('' as never).code, type);
  }
  return byCode;
}

export function codeOfErrorClass(type: object): string | undefined {
  if (!registered.has(type as ErrorClass)) return undefined;
  for (const [code, candidate] of codes()) if (candidate === type) return code;
  return undefined;
}

export function errorClassOfCode(code: string): ErrorClass | undefined {
  return codes().get(code);
}
