import { par } from 'pariter';
import { printDigest } from './digest.js';

const [job, count] = process.argv.slice(2);
const { createItems } = await import(`./${job}/items.js`);
const { work } = await import(`./${job}/work.js`);

printDigest(
  await par(createItems(Number(count)))
    .map((item) => work(item))
    .collect(),
);
