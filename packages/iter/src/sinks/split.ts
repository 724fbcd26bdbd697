import type { BoundCallback } from '../flow/callback.js';
import type { Sink } from '../flow/sink.js';
import { checkGrowth, checkLength, checkTotal } from '../limits.js';

type Halves = [unknown[], unknown[]];

/** Appends `items` to `list`. Spreading a long array into `push` would overflow the stack. */
export function append(list: unknown[], items: readonly unknown[]): void {
  checkLength(list.length + items.length);
  for (let index = 0; index < items.length; index++) list.push(items[index]);
}

/** Code that appends one item to a list. */
export const pushing = (list: string, item: string): string =>
  `${list}.push(${item});\n${checkGrowth(`${list}.length`)}`;

const halves = {
  empty: '[[], []]',
  sealed: 'acc',
  seed: (): Halves => [[], []],
  merge(total: Halves, piece: Halves): void {
    append(total[0], piece[0]);
    append(total[1], piece[1]);
  },
  finish: (total: Halves): Halves => total,
  sample: (acc: Halves): unknown => [acc[0][0], acc[1][0]],
  holdsItems: true,
  checkCount: checkTotal,
};

export const partition = (test: BoundCallback): Sink<Halves, Halves> => ({
  ...halves,
  tag: 'partition',
  callbacks: [test],
  emit: (code, loop) =>
    loop((item) => code.call(0, [item], (matches) => pushing(`acc[${matches} ? 0 : 1]`, item))),
});

export const unzip: Sink<Halves, Halves> = {
  ...halves,
  tag: 'unzip',
  emit: (_code, loop) =>
    loop(
      (pair) => `if (!Array.isArray(${pair})) rt.refuseNonPair(${pair}, 'unzip');
        acc[0].push(${pair}[0]);
        ${pushing('acc[1]', `${pair}[1]`)}`,
    ),
};
