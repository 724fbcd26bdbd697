import { fails, same } from '../assert.js';

export default [
  {
    name: 'a fallible pipeline gives its earliest failure',
    async run({ par, range }, on) {
      const parsed = (texts) =>
        on(par(texts))
          .map((s) => (/^\d+$/.test(s) ? { ok: true, value: +s } : { ok: false, error: s }))
          .intoFallibleResult()
          .map((n) => n * 2);
      same(await parsed(['1', '2']).collect(), { ok: true, value: [2, 4] });
      same(await parsed(['1', 'x', 'y']).collect(), { ok: false, error: 'x' });
      same(await parsed(['1', 'x']).find((n) => n === 2), { ok: true, value: 2 });
      const checked = on(range(2 ** 45))
        .map((value) => ({ ok: true, value }))
        .intoFallibleResult()
        .tryMap((n) => (n % 25 === 24 ? { ok: false, error: n } : { ok: true, value: n }));
      same(await checked.count(), { ok: false, error: 24 });
    },
  },
  {
    name: 'an optional pipeline tells no items from failure',
    async run({ par }, on) {
      const largest = (items) => on(par(items)).intoFallibleOption().max();
      same(await largest([1, 3, 2]), { some: true, value: 3 });
      same(await largest([]), { some: true, value: undefined });
      same(await largest([1, null]), { some: false });
    },
  },
  {
    name: 'an item that is no Result is refused',
    run: ({ par }, on) => fails(() => on(par([1]).intoFallibleResult()).collect(), /^TypeError/),
  },
  {
    name: 'the earliest thrown error arrives whole',
    async run({ range }, on) {
      const checked = range(100).map((n) => {
        if (n % 30 !== 29) return n;
        throw Object.assign(new RangeError(`bad ${n}`, { cause: 'too late' }), { item: n });
      });
      const error = await fails(() => on(checked).collect(), /^RangeError: bad 29$/);
      same([error.cause, error.item, error.constructor.name], ['too late', 29, 'RangeError']);
    },
  },
  {
    name: 'a bad setting throws at the call',
    async run({ range, ParamsError }) {
      const error = await fails(() => range(3).numThreads(-1), /^ParamsError: .*numThreads/);
      same(error instanceof ParamsError, true);
      await fails(() => range(3).chunkSize(1.5), /^ParamsError: .*chunkSize/);
    },
  },
  {
    name: 'a result that cannot cross is refused',
    needs: ['threads'],
    async run({ range }) {
      const maps = range(3).map(() => new WeakMap());
      await fails(() => maps.collect(), /^TransferError: .*WeakMap/);
    },
  },
  {
    name: 'with sequentialFallback, what cannot cross runs on the caller',
    async run({ range }) {
      const seen = [];
      await range(3)
        .sequentialFallback()
        .forEach((n, index) => seen.push(n + index));
      same(seen, [0, 2, 4]);
    },
  },
  {
    name: 'a parameter for the array is refused',
    needs: ['threads'],
    async run({ range }) {
      const indexed = () => range(3).map((n, index, all) => n + all[index]);
      await fails(() => indexed().collect(), /not the array/);
    },
  },
];
