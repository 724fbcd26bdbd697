import { par } from 'pariter';
import { churn } from '../support/churn.js';
import { createOrders } from '../support/records.js';

const size = 60_000;
const rounds = 600;

/** How to make items of each kind, and about a microsecond of work on one. */
const kinds = {
  numbers: {
    create: () => Array.from({ length: size }, (_, i) => i + 0.5),
    score: (x) => churn(x, rounds),
  },
  strings: {
    create: () => Array.from({ length: size }, (_, i) => `${i}-of-the-catalogue`),
    score: (text) => churn(parseInt(text), rounds),
  },
  records: {
    create: () => createOrders(size),
    score: (order) => churn(order.id, rounds),
  },
};

const jobs = {
  filter: (items, score) => ({
    loop() {
      const kept = [];
      for (let i = 0; i < items.length; i++) if (score(items[i]) % 2 === 0) kept.push(items[i]);
      return kept;
    },
    pariter: () =>
      par(items)
        .filter((item) => score(item) % 2 === 0)
        .collect(),
  }),
  flatMap: (items, score) => ({
    loop() {
      const all = [];
      for (let i = 0; i < items.length; i++) if (score(items[i]) % 2) all.push(items[i], items[i]);
      return all;
    },
    pariter: () =>
      par(items)
        .flatMap((item) => (score(item) % 2 ? [item, item] : []))
        .collect(),
  }),
  find(items, score) {
    const wanted = score(items[size / 4]);
    return {
      loop() {
        for (let i = 0; i < items.length; i++) if (score(items[i]) === wanted) return items[i];
      },
      pariter: () => par(items).find((item) => score(item) === wanted),
    };
  },
};
const titles = { filter: 'filter, collect', flatMap: 'flatMap, collect', find: 'find 25% in' };

export default {
  title: 'Numbers, strings and records, at about 1 µs an item',
  rows: Object.entries(jobs).flatMap(([job, sides]) =>
    Object.entries(kinds).map(([kind, { create, score }]) => ({
      name: `${job}-${kind}`,
      title: `${titles[job]}: 60k ${kind}`,
      early: true,
      async run({ compare, figure }) {
        const ms = await compare(sides(create(), score));
        figure('against the loop', ms.loop / ms.pariter);
      },
    })),
  ),
};
