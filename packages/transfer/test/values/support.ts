import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import { createWire } from '@pariter/transfer';

/** A linker that knows the given classes and functions by their position, and nothing else. */
export function linkerOf(...known) {
  return {
    link: (value) => (known.includes(value) ? known.indexOf(value) : undefined),
    prepare: () => undefined,
    resolve: (link) => known[link],
  };
}

export const evaluate = (expression) => new Function(`return ${expression}`)();

/** Sends a packet through a real channel, and gives the data that arrives. */
export function post({ data, transfer }) {
  const { port1, port2 } = new MessageChannel();
  try {
    port1.postMessage(data, transfer);
    return receiveMessageOnPort(port2).message;
  } finally {
    port1.close();
  }
}

export function send(value, wire = createWire(linkerOf())) {
  return wire.decode(post(wire.encode(value, { place: 'an item' })));
}

export function sendThrown(thrown, wire = createWire(linkerOf())) {
  return wire.decode(post(wire.encodeThrown(thrown)));
}

export function caught(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}

const tagOf = (value) => Object.prototype.toString.call(value).slice(8, -1);

/** What an object holds outside its properties. */
function internals(value) {
  if (ArrayBuffer.isView(value)) {
    return [Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('hex')];
  }
  if (value instanceof Map) return [...Map.prototype.entries.call(value)].flat();
  if (value instanceof Set) return [...Set.prototype.values.call(value)];
  if (tagOf(value) === 'ArrayBuffer') return [Buffer.from(value).toString('hex')];
  if (/^(RegExp|URL|URLSearchParams)$/.test(tagOf(value))) return [String(value)];
  return /^(Date|Number|String|Boolean|BigInt)$/.test(tagOf(value)) ? [value.valueOf()] : [];
}

/**
 * Stricter than `toStrictEqual`: it also compares key order, enumerability, prototypes and which
 * objects are the same object, and requires that `copy` shares no object with `original`.
 */
export function expectCopy(copy, original) {
  const copies = new Map();
  const originals = new Map();
  const queue = [[copy, original, 'value']];
  for (const [a, b, path] of queue) {
    const check = (holds, what) => {
      if (!holds) throw new Error(`${path.slice(-200)} differs in ${what}`);
    };
    if (typeof b !== 'object' || b === null) {
      check(Object.is(a, b), 'value');
      continue;
    }
    check(typeof a === 'object' && a !== null && a !== b, 'being a copy');
    check(copies.get(b) === (originals.has(a) ? a : undefined), 'identity');
    if (copies.has(b)) continue;
    copies.set(b, a);
    originals.set(a, b);
    check(Object.getPrototypeOf(a) === Object.getPrototypeOf(b), 'prototype');
    check(tagOf(a) === tagOf(b) && Array.isArray(a) === Array.isArray(b), 'type');
    const parts = (object) => [
      ...internals(object).map((part) => ['<content>', part]),
      ...(ArrayBuffer.isView(object) ? [] : Reflect.ownKeys(object)).flatMap((key) => [
        ['<key>', key],
        ['<enumerable>', Object.prototype.propertyIsEnumerable.call(object, key)],
        [String(key), object[key]],
      ]),
    ];
    const [ofCopy, ofOriginal] = [parts(a), parts(b)];
    check(ofCopy.length === ofOriginal.length, 'size');
    ofOriginal.forEach(([name, part], i) => queue.push([ofCopy[i][1], part, `${path}.${name}`]));
  }
}
