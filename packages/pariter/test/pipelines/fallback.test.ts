// What cannot cross threads runs on the calling thread: when asked, or when it shows only on a worker.
import { par, range, sequentialRunner } from 'pariter';
import { eachMode, reported } from '../support/threads.js';

const numbers = Array.from({ length: 40 }, (_, n) => n);
const emitWarning = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
afterEach(() => emitWarning.mockClear());

describe.each(eachMode.filter(([name]) => name !== 'mixed'))(
  'sequentialFallback, %s',
  (_, mode) => {
    const source = () => mode(par(numbers)).sequentialFallback();
    afterEach(() => expect(emitWarning).not.toHaveBeenCalled());

    test('runs a callback that writes to a variable', async () => {
      const seen = [];
      await source().forEach((n) => seen.push(n));
      expect(seen).toEqual(numbers);
    });

    test('runs a callback that captures what cannot be copied', async () => {
      const known = new WeakSet([numbers]);
      expect(
        await source()
          .filter(() => known.has(numbers))
          .count(),
      ).toBe(40);
    });

    test('takes items and gives results that cannot cross', async () => {
      const promises = numbers.map((n) => ({ promise: Promise.resolve(n) }));
      const results = mode(par(promises))
        .sequentialFallback()
        .map(({ promise }) => [promise]);
      expect((await results.collect())[39][0]).toBe(promises[39].promise);
      const late = await source()
        .map((n) => (n === 33 ? new WeakMap() : n))
        .collect();
      expect(late).toEqual(numbers.with(33, expect.any(WeakMap)));
    });

    test('groups by objects', async () => {
      const keys = [{}, {}];
      const counts = await source().countBy((n) => keys[n % 2]);
      expect(counts.get(keys[1])).toBe(20);
    });

    test('does not hide the callback’s own error', () =>
      expect(source().forEach((n) => n === 20 && JSON.parse('{'))).rejects.toThrow(SyntaxError));
  },
);

test('sequentialFallback keeps the workers of a run that can have them, and says when it does not', async () => {
  const source = () => par(numbers).offload().sequentialFallback();
  const shared = await reported(source(), (pipeline) => pipeline.map((n) => n * 2).sum());
  expect(shared.report.threads.every(({ isCaller }) => !isCaller)).toBe(true);
  let total = 0;
  const { report } = await reported(source(), (pipeline) => pipeline.forEach((n) => (total += n)));
  expect([total, report.decision]).toEqual([780, expect.stringMatching(/calling thread.*`total`/)]);
});

test('sequentialFallback lets offloaded work run on a pool without workers', async () => {
  const pipeline = range(4).withRunner(sequentialRunner).offload().sequentialFallback();
  expect(await pipeline.sum()).toBe(6);
});

test('a result that only a worker finds unable to cross is made on the caller, with one warning', async () => {
  const slow = (n) => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    return n > 0 ? { cache: new WeakMap() } : {};
  };
  for (let turn = 0; turn < 2; turn++) {
    const results = await range(300).numThreads(2).map(slow).collect();
    expect(results.filter(({ cache }) => cache instanceof WeakMap)).toHaveLength(299);
  }
  expect(emitWarning.mock.calls).toEqual([
    [
      expect.stringMatching(/calling thread.*WeakMap[^]*fallback\.test\.ts:\d+/),
      'PariterWarning',
      'PARITER_THREADS',
    ],
  ]);
});
