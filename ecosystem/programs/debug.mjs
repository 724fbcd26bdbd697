import { compare } from '../compare.cjs';
import createDebug from 'debug';
const debug = createDebug('app:work');

const items = [1, 2, 3, 4];
await compare(items, {
  parallel: (source) =>
    source
      .map((n) => {
        debug('item %d', n);
        return n * 2;
      })
      .collect(),
  loop: (list) =>
    list.map((n) => {
      debug('item %d', n);
      return n * 2;
    }),
});
