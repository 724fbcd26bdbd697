// Configures slugify's character map inside an async main().
import { compare } from '../compare.cjs';
import slugify from 'slugify';

async function main() {
  slugify.extend({ '+': 'plus', '#': 'sharp', '☕': 'coffee' });
  const options = { lower: true, strict: true };

  const items = ['C++ in a week', 'Why C# wins', 'Morning ☕ notes', 'Crème brûlée'];
  await compare(items, {
    parallel: (source) => source.map((title) => slugify(title, options)).collect(),
    loop: (list) => list.map((title) => slugify(title, options)),
  });
}

await main();
