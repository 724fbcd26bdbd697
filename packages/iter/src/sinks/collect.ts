import { has, Trait, type Flow } from '../flow/flow.js';
import type { Sink } from '../flow/sink.js';
import { runtime } from '../compile/runtime.js';
import type { TypedArray, TypedArrayClass } from '../typed-arrays.js';

/** A list whose first `length` places are in use. */
export interface List<Items = unknown[]> {
  items: Items;
  length: number;
}

/** Above this length V8 makes `new Array(n)` a dictionary. */
const MAX_RESERVED = 2 ** 25;
const MAX_RESERVED_TYPED = 2 ** 31;

/** How many places to make at the start. A run that may fail at once should not pay for all. */
function reserved(flow: Flow, most: number): number {
  const { count = 0 } = flow;
  return count <= (has(flow, Trait.Observed) ? 2 ** 20 : most) ? count : 0;
}

/** Collects into an array, and ends once one accumulator holds `limit` items. */
export function toArray(reserve: number, limit?: number): Sink<List, unknown[]> {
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
        return `items[length++] = ${item};\n${check}`;
      })}
      } finally {
      acc.length = length;
      }`,
    seed: () => ({ items: new Array<unknown>(reserve), length: 0 }),
    merge: appendList,
    finish: ({ items, length }) => (items.length === length ? items : items.slice(0, length)),
    sample: (acc) => acc.items[0],
    holdsItems: true,
  };
}

function appendList(total: List, piece: List): void {
  const { items, length } = total;
  for (let index = 0; index < piece.length; index++) items[length + index] = piece.items[index];
  total.length += piece.length;
}

export const collectArray = (flow: Flow): Sink<List, unknown[]> =>
  toArray(reserved(flow, MAX_RESERVED));

/** `type` is a built-in class, so its name is safe to use as code. */
export function collectTyped(
  flow: Flow,
  type: TypedArrayClass,
): Sink<List<Uint8Array>, TypedArray> {
  // Typed arrays differ only in their elements, which this code never looks at.
  const Items = type as unknown as Uint8ArrayConstructor;
  const reserve = reserved(flow, MAX_RESERVED_TYPED);
  return {
    tag: `collect ${type.name}`,
    empty: `{ items: new ${type.name}(end - start), length: 0 }`,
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
    trimmed: '({ items: acc.items.subarray(0, acc.length), length: acc.length })',
    seed: () => ({ items: new Items(reserve), length: 0 }),
    merge(total, { items, length }) {
      while (total.items.length < total.length + length) total.items = runtime.grow(total.items);
      total.items.set(items.subarray(0, length), total.length);
      total.length += length;
    },
    finish: ({ items, length }) => (items.length === length ? items : items.slice(0, length)),
  };
}

export const collectString: Sink<{ text: string }, string> = {
  tag: 'collect String',
  empty: `{ text: '' }`,
  emit: (_code, loop) => `let text = acc.text;
    ${loop((item) => `text += String(${item});`)}
    acc.text = text;`,
  seed: () => ({ text: '' }),
  merge: (total, piece) => void (total.text += piece.text),
  finish: (total) => total.text,
};
