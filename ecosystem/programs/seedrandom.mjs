import { compare } from '../compare.cjs';
import seedrandom from 'seedrandom';
let rng = seedrandom('hello');

const items = [1, 2, 3, 4, 5, 6, 7, 8];
await compare(items, {
  parallel: (source) => source.map((n) => n + rng()).collect(),
  loop(list) {
    rng = seedrandom('hello');
    const numbers = list.map((n) => n + rng());
    // For the next, larger run.
    rng = seedrandom('hello');
    return numbers;
  },
});
