/**
 * A setting or argument that cannot be used. Thrown at the call that got the value.
 *
 * @example
 * par(xs).numThreads(-1); // throws ParamsError
 */
export class ParamsError extends Error {
  override readonly name = 'ParamsError';
  readonly code = 'PARITER_PARAMS';
}

/**
 * An input that cannot be read. The message names the file and the cause.
 *
 * @example
 * await parFile('missing.log').lines().count(); // rejects with InputError
 */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly code = 'PARITER_INPUT';
}

/** A short rendering of any value for an error message. It never runs the value's own code. */
export function show(value: unknown): string {
  switch (typeof value) {
    case 'string':
      return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
    case 'bigint':
      return `${value}n`;
    case 'function':
      return 'a function';
    case 'object':
      if (value === null) return 'null';
      return Array.isArray(value) ? 'an array' : 'an object';
    default:
      return String(value);
  }
}
