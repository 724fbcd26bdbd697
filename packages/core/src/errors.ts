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

/** A short rendering of any value for an error message. It calls none of the value's methods. */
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
      return Array.isArray(value) ? 'an array' : showObject(value);
    default:
      return String(value);
  }
}

function showObject(value: object): string {
  const name = ownValue(ownValue(Object.getPrototypeOf(value), 'constructor'), 'name');
  const isNamed = typeof name === 'string' && name !== '' && name !== 'Object';
  return isNamed ? `an instance of ${name}` : 'an object';
}

function ownValue(owner: unknown, key: string): unknown {
  return Object.getOwnPropertyDescriptor(owner ?? {}, key)?.value;
}
