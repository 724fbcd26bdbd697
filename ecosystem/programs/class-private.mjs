import { compare } from '../compare.cjs';
class Scorer {
  #weights;
  constructor(weights) {
    this.#weights = weights;
  }
  score(v) {
    return v.reduce((s, x, i) => s + x * this.#weights[i], 0);
  }
}
const scorer = new Scorer([1, 2]);

const items = [
  [1, 2],
  [3, 4],
  [5, 6],
  [7, 8],
];
await compare(items, {
  parallel: (source) => source.map((v) => scorer.score(v)).collect(),
  loop: (list) => list.map((v) => scorer.score(v)),
});
