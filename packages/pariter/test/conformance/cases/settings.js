import { fails, same, upTo } from '../assert.js';

async function reportOf(pipeline) {
  let report;
  await pipeline.onReport((given) => (report = given)).count();
  return report;
}

const total = (threads, key) => threads.reduce((sum, thread) => sum + thread[key], 0);

export default [
  {
    name: 'params gives the settings',
    run({ range, ChunkSize, NumThreads }) {
      same(range(3).numThreads(2).chunkSize(8).params(), {
        numThreads: NumThreads.max(2),
        chunkSize: ChunkSize.exact(8),
        iterationOrder: 'ordered',
        isSequential: false,
      });
    },
  },
  {
    name: 'offload keeps every callback off the caller',
    needs: ['threads'],
    async run({ range }) {
      const doubled = range(100).map((n) => n * 2);
      const { threads } = await reportOf(doubled.offload().chunkSize(10));
      const workers = threads.filter(({ isCaller }) => !isCaller);
      same([total(workers, 'items'), total(workers, 'chunks')], [100, 10]);
    },
  },
  {
    name: 'two workers work at the same time',
    needs: ['threads'],
    async run({ range, createPool }) {
      const pool = createPool({ threads: 2 });
      // Neither item can end until it has heard from the other.
      const met = range(2).mapAsync(
        async (own) => {
          const channel = new BroadcastChannel('pariter-conformance');
          const calling = setInterval(() => channel.postMessage(own), 5);
          const other = await new Promise((heard) => (channel.onmessage = heard));
          channel.postMessage(own);
          clearInterval(calling);
          channel.close();
          return other.data;
        },
        { concurrency: 1 },
      );
      same(await met.withPool(pool).offload().numThreads(2).chunkSize(1).collect(), [1, 0]);
      await pool.shutdown();
    },
  },
  {
    name: 'numThreads(1) and sequentialRunner use the caller alone',
    async run({ range, sequentialRunner }) {
      const doubled = range(100).map((n) => n * 2);
      for (const pipeline of [doubled.numThreads(1), doubled.withRunner(sequentialRunner)]) {
        const { threads } = await reportOf(pipeline);
        same([threads.length, threads[0].isCaller, threads[0].items], [1, true, 100]);
      }
    },
  },
  {
    name: 'blocks, bounds and arbitrary order drop no item',
    async run({ range }, on) {
      const numbers = on(range(100).map((n) => n));
      same(await numbers.byUniformBlocks(30).collect(), upTo(100));
      same(await numbers.byExponentialBlocks().collect(), upTo(100));
      same(await range(100).withMinLen(3).withMaxLen(9).collect(), upTo(100));
      const unordered = await numbers.iterationOrder('arbitrary').collect();
      same(
        unordered.sort((a, b) => a - b),
        upTo(100),
      );
    },
  },
  {
    name: 'the last progress call has the final count',
    async run({ range }, on) {
      let last;
      await on(range(500).map((n) => n))
        .onProgress((progress) => (last = progress))
        .count();
      same(last, { done: 500, total: 500 });
    },
  },
  {
    name: 'a signal stops a run with its reason',
    async run({ range }, on) {
      const controller = new AbortController();
      const endless = on(range(2 ** 50).filter((n) => n < 0))
        .withSignal(controller.signal)
        .onProgress(() => controller.abort(new Error('enough')));
      await fails(() => endless.count(), /^Error: enough$/);
    },
  },
];
