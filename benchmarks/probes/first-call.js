import { par } from 'pariter';
import { churn } from '../support/churn.js';

const rounds = Number(process.argv[3]);
const sides = {
  loop: () => [1, 2].map((seed) => churn(seed, rounds)),
  pariter: () =>
    par([1, 2])
      .map((seed) => churn(seed, rounds))
      .collect(),
};

const start = performance.now();
const result = await sides[process.argv[2]]();
console.log(JSON.stringify({ ms: performance.now() - start, result }));
