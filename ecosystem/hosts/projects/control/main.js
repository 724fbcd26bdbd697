/** Ends in the outcome that its argument names, which shows that the harness tells them apart. */
import { par } from 'pariter';

const items = [1, 2, 3];
const double = (item) => item * 2;
const seen = [];

const PIPELINES = {
  threads: () => par(items).offload().map(double),
  caller: () => par(items).numThreads(1).map(double),
  refused: () =>
    par(items)
      .offload()
      .map((item) => seen.push(item) * 2),
  wrong: () =>
    par(items)
      .offload()
      .map((item) => item * 3),
};

const pipeline = PIPELINES[process.argv[2]];
console.log(
  process.env.PLAIN_LOOP
    ? items.map(double)
    : await pipeline().onReport(globalThis.reportRun).collect(),
);
