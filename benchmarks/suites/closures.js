import { createPool, par, range, sharedArray, workerThreadsRunner } from 'pariter';
import { closeTo } from '../harness.js';
import { probeSide } from '../support/probe.js';

const TABLE_BYTES = 100e6;
const WORKERS = 2;

function damp(x, rate) {
  return Math.sqrt(x) * rate + 1;
}

/** The same pipeline twice. `settle` applies the settings. */
function inlineRow(name, where, settle) {
  return {
    name,
    title: `a captured constant and helper over 20M shared floats, ${where}`,
    async run({ compare, figure }) {
      const floats = sharedArray(Float64Array, 20_000_000);
      for (let i = 0; i < floats.length; i++) floats[i] = i % 1000;
      const items = settle(par(floats));
      // A parameter, so that the engine cannot take it for a literal.
      const captured = (rate) => items.map((x) => damp(x, rate)).sum();
      const ms = await compare(
        {
          inline: () => items.map((x) => Math.sqrt(x) * 0.75 + 1).sum(),
          captured: () => captured(0.75),
        },
        { check: closeTo, rounds: 21 },
      );
      figure('time over inline', ms.captured / ms.inline, { atMost: 1.05 });
    },
  };
}

const changingRow = {
  name: 'captured-changing',
  title: 'captures that differ from run to run, over 20M shared floats',
  async run({ compare, figure }) {
    const floats = sharedArray(Float64Array, 20_000_000).fill(4);
    const items = par(floats);
    let runs = 0;
    // Too small to show in the sum, but a new number each time.
    const nudge = () => ++runs * 1e-15;
    const number = (rate) => items.map((x) => damp(x, rate)).sum();
    const array = (rates) => items.map((x) => damp(x, rates[0])).sum();
    const ms = await compare(
      {
        inline: () => items.map((x) => Math.sqrt(x) * 0.75 + 1).sum(),
        number: () => number(0.75 + nudge()),
        array: () => array(Float64Array.of(0.75 + nudge())),
      },
      { check: closeTo, rounds: 15 },
    );
    figure('a new number, time over inline', ms.number / ms.inline);
    figure('a new array, time over inline', ms.array / ms.inline);
  },
};

/** The bytes of unshared memory that a message holds. */
function copiedBytes(value, seen = new Set()) {
  if (typeof value !== 'object' || value === null || seen.has(value)) return 0;
  seen.add(value);
  if (ArrayBuffer.isView(value)) return copiedBytes(value.buffer, seen);
  if (value instanceof ArrayBuffer) return value.byteLength;
  return Object.values(value).reduce((sum, part) => sum + copiedBytes(part, seen), 0);
}

function meteredRunner(meter) {
  return {
    ...workerThreadsRunner,
    spawn(request) {
      const thread = workerThreadsRunner.spawn(request);
      const post = (message, transfer) => {
        meter.bytes += copiedBytes(message);
        thread.post(message, transfer);
      };
      return { ...thread, post };
    },
  };
}

const tableRow = {
  name: 'captured-table',
  title: 'a captured table of 100 MB, used by two callbacks over 200 chunks',
  async run({ figure, defer }) {
    const meter = { bytes: 0 };
    const pool = createPool({ threads: WORKERS, runner: meteredRunner(meter) });
    defer(() => pool.terminate());
    const plain = new Float64Array(TABLE_BYTES / 8).fill(2);
    const tables = [
      ['unshared', plain, 1],
      ['shared', sharedArray(Float64Array, plain), 0],
    ];
    for (const [kind, table, atMost] of tables) {
      meter.bytes = 0;
      const lookUp = (i) => table[i];
      const sum = await range(table.length)
        .withPool(pool)
        .offload()
        .chunkSize(table.length / 200)
        .filter((i) => table[i] > 0)
        .map((i) => lookUp(i))
        .sum();
      closeTo(sum, table.length * 2);
      const copies = Number((meter.bytes / TABLE_BYTES / WORKERS).toFixed(2));
      figure(`copies for each worker, ${kind}`, copies, { unit: '', atMost });
    }
  },
};

const warmRow = {
  name: 'capture-warm',
  title: 'reading, checking, sending and rebuilding a closure, on three offloaded items',
  async run({ compare, figure }) {
    const items = par([1, 4, 16]).offload();
    const captured = (rate) => items.map((x) => damp(x, rate)).sum();
    const ms = await compare({
      'no captures': () => items.map((x) => x ** 0.5 * 0.75 + 1).sum(),
      captured: () => captured(0.75),
    });
    figure('added to a run', (ms.captured - ms['no captures']) * 1000, { unit: 'µs' });
  },
};

const coldRow = {
  name: 'capture-cold',
  title: 'the first closure of a process, which loads the parser and the inspector',
  async run({ compare, figure }) {
    const side = (name) => probeSide('first-capture', name);
    const sides = { unchecked: side('unchecked'), checked: side('checked') };
    const ms = await compare(sides, { warm: false, rounds: 7 });
    figure('added to the first run', ms.checked - ms.unchecked, { unit: 'ms' });
  },
};

export default {
  title: 'Closures',
  rows: [
    inlineRow('captured-helper', 'on default settings', (items) => items),
    inlineRow('captured-helper-offloaded', 'on workers', (items) => items.offload()),
    changingRow,
    tableRow,
    warmRow,
    coldRow,
  ],
};
