import { par, range } from 'pariter';
import { mixed } from '../support/threads.js';

const COUNT = 40;

/** The modes in which values leave the calling thread. */
export const crossings = Object.entries({ offloaded: (pipeline) => pipeline.offload(), mixed });

/**
 * Everything that tells one value from another, as lines of text: types, classes, key order,
 * enumerability and which objects are the same. It reads alike on any thread and in any realm.
 */
export function outline(root) {
  const objects = [];
  const name = (value) => {
    if (typeof value === 'string') return JSON.stringify(value);
    if (Object.is(value, -0)) return '-0';
    if (typeof value !== 'object' || value === null) return `${typeof value} ${String(value)}`;
    if (!objects.includes(value)) objects.push(value);
    return `#${objects.indexOf(value)}`;
  };
  const lines = [name(root)];
  for (const object of objects) {
    const tag = Object.prototype.toString.call(object).slice(8, -1);
    lines.push(`${name(object)}: ${tag} of ${Object.getPrototypeOf(object)?.constructor.name}`);
    if (ArrayBuffer.isView(object)) {
      lines.push(new Uint8Array(object.buffer, object.byteOffset, object.byteLength).join());
      continue;
    }
    if (tag === 'ArrayBuffer') lines.push(new Uint8Array(object).join());
    if (tag === 'Map' || tag === 'Set') lines.push([...object.entries()].flat().map(name).join());
    if (tag === 'RegExp') lines.push(String(object));
    if (/^(Date|Number|String|BigInt)$/.test(tag)) lines.push(name(object.valueOf()));
    for (const key of Reflect.ownKeys(object)) {
      const isListed = Object.prototype.propertyIsEnumerable.call(object, key);
      // A stack says where its error was made, and so differs between two equal errors.
      lines.push(`${name(key)} ${isListed} ${key === 'stack' || name(object[key])}`);
    }
  }
  return lines;
}

/** Each sends what `make` gives one way, and outlines what arrives at the other end. */
export const routes = Object.entries({
  items: (make, mode) =>
    mode(par(Array.from({ length: COUNT }, () => make())))
      .map((item) => outline(item))
      .collect(),

  async results(make, mode) {
    const results = await mode(range(COUNT))
      .map(() => make())
      .collect();
    return results.map(outline);
  },

  captures(make, mode) {
    const captured = make();
    return mode(range(COUNT))
      .map(() => outline(captured))
      .collect();
  },

  async 'thrown values'(make, mode) {
    const run = mode(range(COUNT)).forEach((n) => {
      if (n >= COUNT / 2) throw make();
    });
    return [await run.then(() => ['nothing was thrown'], outline)];
  },
});

export async function expectArrival(route, make, mode) {
  const arrivals = await route(make, mode);
  const distinct = new Set(arrivals.map((lines) => lines.join('\n')));
  expect([...distinct]).toEqual([outline(make()).join('\n')]);
}
