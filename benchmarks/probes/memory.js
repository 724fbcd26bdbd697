import { Readable } from 'node:stream';
import { par, parFile, range } from 'pariter';
import { churn } from '../support/churn.js';
import { logLine } from '../support/log.js';
import { withPeakGrowth } from '../support/memory.js';

function* logLines(size) {
  for (let id = 0; id < size; id++) yield logLine(id);
}

const hashes = (size) => range(size).map((i) => churn(i, 16) + 0.5);
const countRequests = (lines) => lines.map((line) => Math.sign(JSON.parse(line).status)).sum();

/** Each gives the number of items that it saw. */
const jobs = {
  reduce: (size) =>
    hashes(size)
      .map((x) => Math.sign(x))
      .sum(),
  array: async (size) => (await hashes(size).collect()).length,
  typed: async (size) => (await hashes(size).collect(Float64Array)).length,
  stream: (size) => countRequests(par(Readable.from(logLines(size)))),
  file: (_size, path) => countRequests(parFile(path).lines()),
};

// Starting the workers is a fixed cost, and not the run's.
await hashes(100_000).offload().sum();
const [job, size, ...args] = process.argv.slice(2);
console.log(JSON.stringify(await withPeakGrowth(() => jobs[job](Number(size), ...args))));
