import { par } from 'pariter';
import { closeTo } from '../harness.js';
import { sumInBlocks } from '../support/blocks.js';
import { churn } from '../support/churn.js';

const rounds = 64;

const work = {
  cheap: {
    title: 'cheap work',
    size: 5_000_000,
    target: 0.9,
    pipeline: (values) =>
      par(values)
        .map((x) => x * x + 1)
        .sum(),
    kernel(values, from, to) {
      let total = 0;
      for (let i = from; i < to; i++) total += values[i] * values[i] + 1;
      return total;
    },
  },
  costly: {
    title: 'about 100 ns an item',
    size: 1_000_000,
    target: 1.6,
    pipeline: (values) =>
      par(values)
        .map((x) => churn(x, rounds))
        .sum(),
    kernel(values, from, to) {
      let total = 0;
      for (let i = from; i < to; i++) total += churn(values[i], rounds);
      return total;
    },
  },
};

function row(kind, Source, cost) {
  const { title, size, target, pipeline, kernel } = work[cost];
  return {
    name: `${kind}-${cost}`,
    title: `${Source === Array ? 'number[]' : Source.name}, ${title}`,
    early: true,
    async run({ compare, figure }) {
      const values = Source.from({ length: size }, (_, i) => i + 0.5);
      const loop = sumInBlocks(size, (from, to) => kernel(values, from, to));
      const ms = await compare({ loop, pariter: () => pipeline(values) }, { check: closeTo });
      figure('against the loop', ms.loop / ms.pariter, { atLeast: target });
    },
  };
}

export default {
  title: 'Numbers that are not on shared memory',
  rows: Object.keys(work).flatMap((cost) => [
    row('typed', Float64Array, cost),
    row('array', Array, cost),
  ]),
};
