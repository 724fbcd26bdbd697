import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import { fileURLToPath } from 'node:url';
import { runInThisContext } from 'node:vm';
import { build } from 'esbuild';

/** The codec is not part of the public package, so it is bundled from its source. */
async function loadWire(mayCompile) {
  const entry = new URL('../../packages/transfer/src/values/index.ts', import.meta.url);
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(entry)],
    bundle: true,
    target: 'es2022',
    globalName: 'codec',
    write: false,
  });
  const { createWire } = runInThisContext(`(() => {${outputFiles[0].text}return codec;})()`);
  const linker = { link: () => undefined, prepare: () => undefined, resolve: () => undefined };
  return createWire(linker, mayCompile ? (text) => runInThisContext(text) : undefined);
}

/** Structured clone and the codec, each as the two halves of a trip through a real channel. */
async function openWays(defer, mayCompile = true) {
  const wire = await loadWire(mayCompile);
  const { port1, port2 } = new MessageChannel();
  defer(() => port1.close());
  const ways = {
    clone: {
      send: (value) => port1.postMessage(value),
      receive: () => receiveMessageOnPort(port2).message,
    },
    pariter: {
      send(value, ownArrays) {
        const { data, transfer } = wire.encode(value, { place: 'an item', ownArrays });
        port1.postMessage(data, transfer);
      },
      receive: () => wire.decode(receiveMessageOnPort(port2).message),
    },
  };
  wearIn(ways.pariter);
  return ways;
}

/** Arrays of every kind that V8 has, and a hundred shapes, so that no figure rests on a fresh JIT. */
function wearIn(way) {
  for (let shape = 0; shape < 100; shape++) {
    const cell = [(i) => i, (i) => i + 0.5, (i) => (i % 9 ? null : i), String, (i) => [i]][
      shape % 5
    ];
    const records = listOf(300, (i) => ({ [`key${shape}`]: i, cell: cell(i) }));
    const cells = listOf(300, cell);
    for (const items of [records, cells, Object.assign(new Array(300), cells)]) {
      way.send(items, new Set([items]));
      way.receive();
    }
  }
}

/** Parsing gives flat strings and unboxed numbers, as data that was read from a file has. */
function listOf(count, make) {
  return JSON.parse(JSON.stringify(Array.from({ length: count }, (_, i) => make(i))));
}

/** Makes whole trips, and counts the time of one half: each runs on a thread of its own. */
function halfOf(way, half, items) {
  const ownArrays = new Set([items]);
  return {
    time(calls) {
      const ms = { send: 0, receive: 0 };
      let result;
      for (let call = 0; call < calls; call++) {
        const start = performance.now();
        way.send(items, ownArrays);
        const sent = performance.now();
        result = way.receive();
        ms.receive += performance.now() - sent;
        ms.send += sent - start;
      }
      return { ms: ms[half], result };
    },
  };
}

function itemsRow(name, count, make, { atMost, mayCompile = true } = {}) {
  return {
    name: `${name}-${count}${mayCompile ? '' : '-csp'}`,
    title: `${count.toLocaleString('en')} ${name} in one message${mayCompile ? '' : ', with no generated code'}`,
    async run({ compare, figure, defer }) {
      const ways = await openWays(defer, mayCompile);
      const items = listOf(count, make);
      const trip = { clone: 0, pariter: 0 };
      for (const half of ['send', 'receive']) {
        const side = (way) => halfOf(ways[way], half, items);
        const sides = { clone: side('clone'), pariter: side('pariter') };
        const ms = await compare(sides, { label: half, rounds: 7 });
        figure(`${half}, against structured clone`, ms.clone / ms.pariter);
        figure(`${half}, each`, (ms.pariter * 1e6) / count, { unit: 'ns', atMost });
        trip.clone += ms.clone;
        trip.pariter += ms.pariter;
      }
      figure('both, against structured clone', trip.clone / trip.pariter);
    },
  };
}

const record = (i) => ({ id: i, name: `user${i}`, score: i / 3 });

export default {
  title: 'Moving values between threads',
  rows: [
    itemsRow('integers', 4000, (i) => i * 7, { atMost: 3 }),
    itemsRow('floats', 4000, (i) => i + 0.5, { atMost: 3 }),
    itemsRow('floats', 100_000, (i) => i + 0.5),
    itemsRow('strings', 2000, (i) => `word${i}`),
    itemsRow('pairs', 2000, (i) => [i, i / 3]),
    itemsRow('records', 10, record),
    itemsRow('records', 200, record),
    itemsRow('records', 2000, record, { atMost: 150 }),
    itemsRow('records', 2000, record, { atMost: 150, mayCompile: false }),
    itemsRow('records', 100_000, record),
    itemsRow('nested', 2000, (i) => ({ id: i, at: { x: i / 2, y: i }, tags: ['a', 'b'] })),
    {
      name: 'one-record',
      title: 'one small record, there and decoded',
      async run({ compare, figure, defer }) {
        const ways = await openWays(defer);
        const value = record(1);
        const trip = (way) => () => (way.send(value), way.receive());
        const ms = await compare({ clone: trip(ways.clone), pariter: trip(ways.pariter) });
        figure('against structured clone', ms.clone / ms.pariter);
        figure('the trip', ms.pariter * 1000, { unit: 'µs', atMost: 2 });
      },
    },
  ],
};
