import { compare } from '../compare.cjs';
import Decimal from 'decimal.js';
Decimal.set({ precision: 6, rounding: Decimal.ROUND_DOWN });

const items = [1, 2, 5, 7];
await compare(items, {
  parallel: (source) => source.map((n) => new Decimal(n).div(3)).collect(),
  loop: (list) => list.map((n) => new Decimal(n).div(3)),
});
