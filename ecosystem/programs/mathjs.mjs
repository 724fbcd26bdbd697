// Configures a mathjs instance with BigNumbers, a unit and a function, in another module.
import { compare } from '../compare.cjs';
import { math } from './lib/math.mjs';

const items = ['0.1 + 0.2', '1 / 3', '3 pallet to kg', 'withVat(49.99)', 'sqrt(2)'];
await compare(items, {
  parallel: (source) => source.map((formula) => math.format(math.evaluate(formula))).collect(),
  loop: (list) => list.map((formula) => math.format(math.evaluate(formula))),
});
