import { compare } from '../compare.cjs';
import MiniSearch from 'minisearch';
const index = new MiniSearch({ fields: ['title'], storeFields: ['title'] });
index.addAll([
  { id: 1, title: 'Moby Dick' },
  { id: 2, title: 'Zen and motorcycle' },
  { id: 3, title: 'Zen archery' },
]);

const items = ['zen', 'moby', 'archry', 'moto'];
await compare(items, {
  parallel: (source) => source.map((q) => index.search(q, { fuzzy: 0.2, prefix: true })).collect(),
  loop: (list) => list.map((q) => index.search(q, { fuzzy: 0.2, prefix: true })),
});
