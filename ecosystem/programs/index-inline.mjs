import { compare } from '../compare.cjs';

const items = ['a', 'b', 'c', 'd'];
await compare(items, {
  parallel: (source) => source.map((x, i) => `${i}:${x}`).collect(),
  loop: (list) => list.map((x, i) => `${i}:${x}`),
});
