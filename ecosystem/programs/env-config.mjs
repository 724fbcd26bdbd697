import { compare } from '../compare.cjs';
import config from './lib/config.mjs';
process.env.REGION ??= 'eu';

const items = [1, 2, 3, 4];
await compare(items, {
  parallel: (source) =>
    source.map((n) => `${config.prefix}/${process.env.REGION}/${n * config.limits.max}`).collect(),
  loop: (list) =>
    list.map((n) => `${config.prefix}/${process.env.REGION}/${n * config.limits.max}`),
});
