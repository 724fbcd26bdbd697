import _ from 'lodash';
import { marked } from 'marked';
import { test } from 'vitest';
import { compare } from '../compare.cjs';
import { Region, taxFor } from './lib/tax';

marked.use({ breaks: true });

test('own module and packages', { timeout: 60_000 }, async () => {
  await compare([1, 2, 3, 4], {
    parallel: (source) =>
      source.map((x) => marked.parse(_.padStart(`\n${taxFor(Region.EU, x)}`, 9, 'x'))).collect(),
    loop: (list) => list.map((x) => marked.parse(_.padStart(`\n${taxFor(Region.EU, x)}`, 9, 'x'))),
  });
});
