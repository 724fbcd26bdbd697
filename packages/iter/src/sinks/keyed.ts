import type { BoundCallback } from '../flow/callback.js';
import { has, Trait, type Flow } from '../flow/flow.js';
import type { Sink } from '../flow/sink.js';
import { checkTotal } from '../limits.js';
import { append, pushing } from './split.js';

/** An object is a key by its identity, which a copy made on another thread does not have. */
const refuseObject = (key: string, method: string): string =>
  `if (typeof ${key} === 'object' && ${key} !== null && env.thread.refusesObjectKeys) rt.refuseObjectKey('${method}');`;

/** The source's own items come back as themselves, so those can be keys. */
const checkItemKey = (flow: Flow, key: string, method: string): string =>
  has(flow, Trait.Transforms) ? refuseObject(key, method) : '';

const first = (collection: Iterable<unknown>): unknown =>
  collection[Symbol.iterator]().next().value;

export const collectSet = (flow: Flow): Sink<Set<unknown>, Set<unknown>> => ({
  tag: 'collect Set',
  empty: 'new Set()',
  emit: (_code, loop) =>
    loop((item) => `${checkItemKey(flow, item, 'collect(Set)')}\nacc.add(${item});`),
  seed: () => new Set(),
  merge: (total, piece) => piece.forEach((item) => total.add(item)),
  finish: (total) => total,
  sample: first,
  holdsItems: true,
  isSummary: true,
});

/** A sink into a Map, whose values for one key `join` puts together. */
function intoMap<V>(
  parts: Pick<Sink, 'tag' | 'emit' | 'callbacks' | 'holdsItems' | 'isSummary' | 'checkCount'>,
  join: (earlier: V, later: V) => V,
): Sink<Map<unknown, V>, Map<unknown, V>> {
  return {
    ...parts,
    empty: 'new Map()',
    seed: () => new Map(),
    merge(total, piece) {
      for (const [key, later] of piece) {
        const earlier = total.get(key);
        total.set(key, earlier === undefined ? later : join(earlier, later));
      }
    },
    finish: (total) => total,
    sample: first,
  };
}

export const collectMap = (flow: Flow) =>
  intoMap<unknown>(
    {
      tag: 'collect Map',
      holdsItems: true,
      emit: (_code, loop) =>
        loop(
          (pair) => `if (!Array.isArray(${pair})) rt.refuseNonPair(${pair}, 'collect(Map)');
            ${checkItemKey(flow, `${pair}[0]`, 'collect(Map)')}
            acc.set(${pair}[0], ${pair}[1]);`,
        ),
    },
    (_earlier, later) => later,
  );

export const groupBy = (keyOf: BoundCallback) =>
  intoMap<unknown[]>(
    {
      tag: 'groupBy',
      checkCount: checkTotal,
      callbacks: [keyOf],
      holdsItems: true,
      emit: (code, loop) =>
        loop((item) =>
          code.call(
            0,
            [item],
            (key) => `${refuseObject(key, 'groupBy')}
              const group = acc.get(${key});
              if (group) {\n${pushing('group', item)}\n}
              else acc.set(${key}, [${item}]);`,
          ),
        ),
    },
    (earlier, later) => (append(earlier, later), earlier),
  );

export const countBy = (keyOf: BoundCallback) =>
  intoMap<number>(
    {
      tag: 'countBy',
      callbacks: [keyOf],
      isSummary: true,
      emit: (code, loop) =>
        loop((item) =>
          code.call(
            0,
            [item],
            (key) =>
              `${refuseObject(key, 'countBy')}\nacc.set(${key}, (acc.get(${key}) ?? 0) + 1);`,
          ),
        ),
    },
    (earlier, later) => earlier + later,
  );
