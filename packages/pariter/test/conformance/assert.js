const tagOf = (value) => Object.prototype.toString.call(value).slice(8, -1);

/** A text that two values share only if they are the same in type and content, in any realm. */
function describe(value) {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (Object.is(value, -0)) return '-0';
  if (typeof value !== 'object' || value === null) return String(value);
  const tag = tagOf(value);
  if (tag === 'Date') return `Date(${value.getTime()})`;
  if (tag === 'RegExp') return String(value);
  const parts =
    Symbol.iterator in value
      ? Array.from(value, describe)
      : Object.keys(value)
          .sort()
          .map((key) => `${key}: ${describe(value[key])}`);
  return `${tag}[${parts.join(', ')}]`;
}

export function same(actual, expected) {
  const [got, wanted] = [describe(actual), describe(expected)];
  if (got !== wanted) throw new Error(`Got ${got.slice(0, 300)}, not ${wanted.slice(0, 300)}`);
}

/** Gives what `action` throws or rejects with, whose name and message must match `pattern`. */
export async function fails(action, pattern) {
  try {
    await action();
  } catch (error) {
    if (pattern.test(`${error?.name}: ${error?.message}`)) return error;
    throw new Error(`Got "${error}", not an error like ${pattern}`, { cause: error });
  }
  throw new Error(`Got no error, not one like ${pattern}`);
}

/** The numbers from 0 up to `count`. */
export const upTo = (count) => Array.from({ length: count }, (_, index) => index);
