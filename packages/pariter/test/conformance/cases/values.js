import { same, upTo } from '../assert.js';

const awkward = () => [
  -0,
  NaN,
  undefined,
  2n ** 70n,
  '\ud83d',
  new Date(86_400_000),
  /a+/gi,
  new Map([[1, new Set(['x'])]]),
  Uint16Array.of(1, 2),
  { nested: [{ deep: null }] },
];

export default [
  {
    name: 'items and results arrive as they were',
    async run({ par }, on) {
      same(await on(par(awkward()).map((item) => item)).collect(), awkward());
    },
  },
  {
    name: 'many records of one shape arrive as they were',
    async run({ par }) {
      const rows = upTo(3000).map((id) => ({ id, name: `row ${id}`, even: id % 2 === 0 }));
      const copied = par(rows).map((row) => ({ ...row }));
      same(await copied.offload().chunkSize(1000).collect(), rows);
    },
  },
  {
    name: 'cycles survive',
    async run({ par }, on) {
      const node = {};
      node.self = node;
      const [copy] = await on(par([node]).map((item) => item)).collect();
      same(copy.self === copy, true);
    },
  },
  {
    name: "the user's buffers are never detached",
    async run({ par }, on) {
      const buffers = [new Uint8Array(100_000).fill(1), new Uint8Array(8).fill(2)];
      same(await on(par(buffers).map((bytes) => bytes[0])).collect(), [1, 2]);
      same(await on(par(buffers[0])).chunkSize(100_000).sum(), 100_000);
      same([buffers[0].length, buffers[1].length], [100_000, 8]);
    },
  },
];
