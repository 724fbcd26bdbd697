import { strictEqual } from 'node:assert';
import { range } from 'pariter';
import { churn } from '../support/churn.js';
import { writeLog } from '../support/log.js';
import { probe } from '../support/probe.js';

/** A heap's size wanders by tens of megabytes whatever runs in it. */
const FLAT_MB = 32;

const hashes = (size) => range(size).map((i) => churn(i, 16));

function timeRow(name, title, size, countWith) {
  return {
    name,
    title,
    async run({ compare, figure }) {
      const side = (n) => ({ run: () => countWith(n), check: (count) => strictEqual(count, n) });
      const ms = await compare({ 'a tenth': side(size / 10), pariter: side(size) }, { rounds: 9 });
      figure('time at ten times the size', ms.pariter / ms['a tenth'], { atMost: 11 });
    },
  };
}

async function peak(job, size, ...args) {
  const { result, megabytes } = await probe('memory', job, size, ...args);
  strictEqual(result, size);
  return megabytes;
}

/** `argsOf` prepares what the job needs, outside the process that is measured. */
function flatRow(job, title, size, argsOf = () => []) {
  return {
    name: `${job}-memory`,
    title,
    async run({ figure, defer }) {
      const peakAt = (n) => peak(job, n, ...argsOf(n, defer));
      const [small, large] = [await peakAt(size / 10), await peakAt(size)];
      figure('peak at a tenth of the size', small, { unit: 'MB' });
      figure('more at the full size', large - small, { unit: 'MB', atMost: FLAT_MB });
    },
  };
}

function collectRow(job, title, size) {
  return {
    name: `${job}-memory`,
    title,
    async run({ figure }) {
      const output = (size * 8) / 1e6;
      figure('peak over the size of the output', (await peak(job, size)) / output, { atMost: 2 });
    },
  };
}

export default {
  title: 'Time and memory as the input grows',
  rows: [
    timeRow('reduce-time', 'a sum of 10M numbers', 10e6, (n) =>
      hashes(n)
        .map((x) => Math.sign(x + 1))
        .sum(),
    ),
    timeRow(
      'collect-time',
      'a collect of 10M numbers',
      10e6,
      async (n) => (await hashes(n).collect()).length,
    ),
    flatRow('reduce', 'memory of a sum of 100M numbers', 100e6),
    flatRow('stream', 'memory of a sum over a stream of 10M lines', 10e6),
    flatRow('file', 'memory of a sum over a file of 10M lines', 10e6, (lines, defer) => [
      writeLog(lines, defer).path,
    ]),
    collectRow('array', 'memory of collecting 20M floats into an array', 20e6),
    collectRow('typed', 'memory of collecting 20M floats into a Float64Array', 20e6),
  ],
};
