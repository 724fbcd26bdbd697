import { outranks } from '../compile/compare.js';
import type { BoundCallback } from '../flow/callback.js';
import type { Sink } from '../flow/sink.js';

interface Best {
  found: boolean;
  item: unknown;
  key: unknown;
}

/** The item with the greatest (`sign` 1) or least (-1) key. Without `keyOf`, an item is its key. */
export function extremum(sign: 1 | -1, keyOf?: BoundCallback): Sink<Best> {
  const beats = sign > 0 ? '>' : '<';
  const consider = (item: string, key: string): string =>
    `const areNumbers = typeof ${key} === 'number' && typeof bestKey === 'number';
    if (areNumbers ? ${key} ${beats} bestKey || (${key} !== ${key} && bestKey === bestKey) : found ? rt.outranks(${key}, bestKey, ${sign}) : rt.checkKey(${key})) {
    found = true;
    best = ${item};
    bestKey = ${key};
    }`;
  return {
    tag: `${sign > 0 ? 'max' : 'min'}${keyOf ? 'ByKey' : ''}`,
    callbacks: keyOf ? [keyOf] : [],
    empty: '{ found: false, item: undefined, key: undefined }',
    emit: (code, loop) => `let { found, item: best, key: bestKey } = acc;
      ${loop((item) => (keyOf ? code.call(0, [item], (key) => consider(item, key)) : consider(item, item)))}
      acc.found = found;
      acc.item = best;
      acc.key = bestKey;`,
    seed: () => ({ found: false, item: undefined, key: undefined }),
    merge(total, piece) {
      if (piece.found && (!total.found || outranks(piece.key, total.key, sign))) {
        Object.assign(total, piece);
      }
    },
    finish: (total) => total.item,
    sample: (acc) => acc.item,
    holdsItems: true,
  };
}
