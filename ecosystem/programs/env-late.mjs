import { compare } from '../compare.cjs';

const items = [1, 2, 3, 4];
for (const tenant of ['a', 'b']) {
  process.env.TENANT = tenant;
  await compare(items, {
    parallel: (source) => source.map((n) => `${process.env.TENANT}/${n}`).collect(),
    loop: (list) => list.map((n) => `${process.env.TENANT}/${n}`),
  });
}
