import { has, Trait, type Flow } from '../flow/flow.js';
import type { Sink } from '../flow/sink.js';
import { runtime } from '../compile/runtime.js';
import { allowedLength, checkGrowth, checkLength, checkTotal } from '../limits.js';
import type { TypedArray, TypedArrayClass } from '../typed-arrays.js';

/** A list whose first `length` places are in use. */
export interface ItemList<Items = unknown[]> {
  items: Items;
  length: number;
}

/** Above this length V8 turns an array that is given its length into a dictionary. */
const MAX_RESERVED = 2 ** 25;
const MAX_RESERVED_TYPED = 2 ** 31;
/** The most places that a piece starts with, since a chunk may be huge and end at once. */
const MAX_PIECE = 2 ** 20;
/** Shorter arrays grow cheaply by themselves. */
const LEAST_RESERVED = 2 ** 10;
/** A run may thin out at any item, so room is made for this many times what it has given. */
const TRUST = 256;
/** How many items are looked at for an estimate of the cost of copying all. */
const SAMPLED = 256;

/** Collects into an array, and ends once one accumulator holds `limit` items. */
export function toArray(limit?: number): Sink<ItemList, unknown[]> {
  return {
    tag: limit === undefined ? 'collect' : 'collectSome',
    args: limit === undefined ? [] : [limit],
    empty: '{ items: [], length: 0 }',
    // A stream passes on the items before a throw, so the length must be kept in any case.
    emit: (code, loop) => `const items = acc.items;
      let length = acc.length;
      try {
      ${loop((item) => {
        const check =
          limit === undefined ? '' : `if (length >= ${code.arg(0)}) {\n${code.finish()}\n}`;
        return `items[length++] = ${item};\n${checkGrowth('length')}\n${check}`;
      })}
      } finally {
      acc.length = length;
      }`,
    sealed: '[acc.items]',
    seed: () => ({ items: [], length: 0 }),
    checkCount: checkLength,
    merge(total, { items }) {
      checkLength(total.length + items.length);
      (typeof items[0] === 'number' ? copyNumbers : copyOthers)(items, total.items, total.length);
      total.length += items.length;
    },
    reserve,
    finish({ items, length }) {
      items.length = length;
      return items;
    },
    sample: (acc) => acc.items[0],
    copyMs({ items, length }, estimate) {
      const latest = items.slice(Math.max(length - SAMPLED, 0), length);
      return length === 0 ? 0 : ((estimate(latest) - estimate([])) * length) / latest.length;
    },
    holdsItems: true,
    isList: true,
  };
}

// These are alike on purpose. Once one store has met both kinds, V8 boxes every number it stores.

function copyNumbers(from: unknown[], to: unknown[], offset: number): void {
  for (let index = 0; index < from.length; index++) to[offset + index] = from[index];
}

function copyOthers(from: unknown[], to: unknown[], offset: number): void {
  for (let index = 0; index < from.length; index++) to[offset + index] = from[index];
}

/** Grows a long array in a step or two to the size that it is heading for, not in many copies. */
function reserve({ items, length }: ItemList, done: number, all: number): void {
  if (length < LEAST_RESERVED || items.length > 1.25 * length) return;
  const expected = length === done ? all : Math.ceil((1.05 * length * all) / done);
  let wanted = allowedLength(Math.min(expected, MAX_RESERVED));
  // Counting back from the end keeps the last copy small.
  while (wanted > length * TRUST) wanted = Math.ceil(wanted / 16);
  // V8 grows a full array by half at least, so a small correction would waste more than it saves.
  if (wanted > 1.5 * items.length) items.length = wanted;
}

export const collectArray = (): Sink<ItemList, unknown[]> => toArray();

/** `type` is a built-in class, so its name is safe to use as code. */
export function collectTyped(
  flow: Flow,
  type: TypedArrayClass,
): Sink<ItemList<Uint8Array>, TypedArray> {
  // Typed arrays differ only in their elements, which this code never looks at.
  const Items = type as unknown as Uint8ArrayConstructor;
  // A run that may fail at once should not pay for all of its places.
  const { count = 0 } = flow;
  const places = count <= (has(flow, Trait.Observed) ? 2 ** 20 : MAX_RESERVED_TYPED) ? count : 0;
  return {
    tag: `collect ${type.name}`,
    empty: `{ items: new ${type.name}(Math.min(out.room, ${MAX_PIECE})), length: 0 }`,
    emit: (_code, loop) => {
      const mayExpand = has(flow, Trait.Expands);
      return `let length = acc.length;
        while (acc.items.length < length + (end - start)) acc.items = rt.grow(acc.items);
        ${mayExpand ? 'let' : 'const'} items = acc.items;
        ${loop((item) => {
          const grow = 'if (length === items.length) items = acc.items = rt.grow(items);';
          return `${mayExpand ? grow : ''}\nitems[length++] = ${item};`;
        })}
        acc.length = length;`;
    },
    sealed: '[(acc.items = acc.items.subarray(0, acc.length))]',
    seed: () => ({ items: new Items(places), length: 0 }),
    checkCount: checkTotal,
    merge(total, { items, length }) {
      while (total.items.length < total.length + length) total.items = runtime.grow(total.items);
      total.items.set(items.subarray(0, length), total.length);
      total.length += length;
    },
    finish: ({ items, length }) => (items.length === length ? items : items.slice(0, length)),
    // A piece is made on fresh memory and then copied, on the caller too once it is out of turn.
    copyMs: ({ items, length }, estimate) => 2 * estimate(items.subarray(0, length)),
  };
}

export const collectString: Sink<{ text: string }, string> = {
  tag: 'collect String',
  empty: `{ text: '' }`,
  emit: (_code, loop) => `let text = acc.text;
    ${loop((item) => `text += String(${item});`)}
    acc.text = text;`,
  seed: () => ({ text: '' }),
  checkCount: checkTotal,
  merge: (total, piece) => void (total.text += piece.text),
  finish: (total) => total.text,
};

/** Array's `join`. The text is undefined until there is an item. */
export const joining = (separator: string): Sink<{ text: string | undefined }, string> => ({
  tag: 'join',
  args: [separator],
  empty: '{ text: undefined }',
  emit: (code, loop) => `let text = acc.text;
    ${loop((item) => `text = (text === undefined ? '' : text + ${code.arg(0)}).concat(${item} ?? '');`)}
    acc.text = text;`,
  seed: () => ({ text: undefined }),
  checkCount: checkTotal,
  merge(total, { text }) {
    if (text !== undefined)
      total.text = total.text === undefined ? text : total.text + separator + text;
  },
  finish: (total) => total.text ?? '',
});
