import { ok } from 'node:assert';
import { parSlice } from 'pariter';
import { churn } from '../support/churn.js';

const random = (i) => (churn(i, 4) + churn(i, 5) / 2 ** 24) / 2 ** 24;
const floats = (valueAt) => Float64Array.from({ length: 10e6 }, (_, i) => valueAt(i));
const records = (idAt = (i) => churn(i, 4)) =>
  Array.from({ length: 300_000 }, (_, i) => ({
    id: idAt(i),
    name: `user${churn(i, 5) % 100_000}`,
    score: random(i + 1e6),
  }));

const byScore = (a, b) => a.score - b.score;
const byId = (a, b) => a.id - b.id;
const byName = (a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0);
const collator = new Intl.Collator('en', { numeric: true });
const byCollation = (a, b) => collator.compare(a.name, b.name);

/** Records are compared by identity, which shows a sort that is not stable. */
function check(actual, expected) {
  ok(actual.length === expected.length && expected.every((item, i) => item === actual[i]));
}

/** Each side sorts a fresh copy of the input. */
function row(name, title, atLeast, createInput, builtIn, sort) {
  async function run({ compare, figure }) {
    const input = createInput();
    const side = (run) => ({ prepare: () => input.slice(), run });
    const ms = await compare(
      {
        loop: side(builtIn),
        pariter: side((array) => sort(parSlice(array))),
        'numThreads(1)': side((array) => sort(parSlice(array).numThreads(1))),
      },
      { check, rounds: 5 },
    );
    figure('against the built-in sort', ms.loop / ms.pariter, { atLeast });
    figure('against numThreads(1)', ms['numThreads(1)'] / ms.pariter);
  }
  return { name, title, run };
}

const natural = (array) => array.sort();

export default {
  title: 'Sorting',
  rows: [
    row('sort-floats', '10M random floats', 1.5, () => floats(random), natural, natural),
    row(
      'sort-skewed',
      '10M floats over 40 orders of magnitude',
      1.5,
      () => floats((i) => 10 ** (40 * random(i))),
      natural,
      natural,
    ),
    row(
      'sort-by',
      '300k records by a quick comparator',
      0.8,
      records,
      (array) => array.sort(byScore),
      (slice) => slice.sortBy(byScore),
    ),
    row(
      'sort-by-slow',
      '50k records by a collator',
      1,
      () => records().slice(0, 50_000),
      (array) => array.sort(byCollation),
      (slice) => slice.sortBy(byCollation),
    ),
    row(
      'sort-by-sorted',
      '300k records that are in order already',
      undefined,
      () => records((i) => i),
      (array) => array.sort(byId),
      (slice) => slice.sortBy(byId),
    ),
    row(
      'sort-by-number',
      '300k records by a numeric key',
      1.5,
      records,
      (array) => array.sort(byScore),
      (slice) => slice.sortByKey((record) => record.score),
    ),
    row(
      'sort-by-string',
      '300k records by a string key',
      1,
      records,
      (array) => array.sort(byName),
      (slice) => slice.sortByKey((record) => record.name),
    ),
  ],
};
