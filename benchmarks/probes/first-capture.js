import { par } from 'pariter';

const rate = 0.75;
const damp = (x) => Math.sqrt(x) * rate + 1;
// A sequential run reads no closures.
const threads = process.argv[2] === 'checked' ? 0 : 1;

const start = performance.now();
const result = await par([1, 4, 16])
  .numThreads(threads)
  .map((x) => damp(x))
  .sum();
console.log(JSON.stringify({ ms: performance.now() - start, result }));
