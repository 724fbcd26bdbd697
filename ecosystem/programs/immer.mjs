// Configures immer with its Map/Set and patches plugins.
import { compare } from '../compare.cjs';
import { enableMapSet, enablePatches, produceWithPatches } from 'immer';

enableMapSet();
enablePatches();

const initial = {
  stock: new Map([
    ['bolt', 10],
    ['nut', 4],
  ]),
};

function preview(change) {
  const [next, patches] = produceWithPatches(initial, (draft) => {
    draft.stock.set(change.sku, (draft.stock.get(change.sku) ?? 0) + change.by);
  });
  return { stock: next.stock, patches };
}

const items = [
  { sku: 'bolt', by: -3 },
  { sku: 'nut', by: 6 },
  { sku: 'washer', by: 50 },
  { sku: 'bolt', by: 0 },
];
await compare(items, {
  parallel: (source) => source.map((change) => preview(change)).collect(),
  loop: (list) => list.map((change) => preview(change)),
});
