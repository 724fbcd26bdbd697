import { test } from 'node:test';
import { compare } from '../compare.cjs';
import config from './lib/config.mjs';

test('scales', async () => {
  const factor = 3;
  await compare([1, 2, 3, 4], {
    parallel: (source) => source.map((x) => x * factor + config.limits.max).collect(),
    loop: (list) => list.map((x) => x * factor + config.limits.max),
  });
});
