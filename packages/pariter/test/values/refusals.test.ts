import { par, range, TransferError } from 'pariter';
import { eachMode } from '../support/threads.js';
import { crossings } from './routes.js';

class Account extends Map {
  #balance = 1;
  get balance() {
    return this.#balance;
  }
}
class Savings extends Account {}

const misfits = [
  ['Account', () => new Account()],
  ['Savings', () => new Savings()],
  ['WeakMap', () => new WeakMap()],
  ['Promise', () => Promise.resolve()],
  ['symbol', () => Symbol('local')],
  ['Iterator', () => [1].values()],
];

const bury = (value) => ({ list: [new Map([['key', { value }]])] });
const PLACE = '.list[0].get("key").value';

async function expectRefusal(run, ...words) {
  const error = await run.then(
    () => 'nothing was refused',
    (error) => error,
  );
  expect(error).toBeInstanceOf(TransferError);
  for (const word of words) expect(error.message).toContain(word);
}

describe.each(eachMode.filter(([name]) => name !== 'sequential'))(
  'a tiny run, %s',
  (name, mode) => {
    describe.each(misfits)('refuses a buried %s', (type, make) => {
      test('in an item', () => {
        const run = mode(par([bury(make())])).map(({ list }) => list.length);
        return expectRefusal(run.collect(), type, PLACE);
      });

      test('in a result', () => {
        const run = mode(range(3)).map(() => bury(make()));
        return expectRefusal(run.collect(), type, PLACE);
      });

      test('in a capture', async () => {
        const captured = bury(make());
        const run = mode(range(3)).map(() => Object.keys(captured).length);
        // The caller can do without copying it.
        if (!/offload/.test(name)) return expect(await run.collect()).toEqual([1, 1, 1]);
        await expect(run.collect()).rejects.toMatchObject({
          name: 'CaptureError',
          message: expect.stringContaining(`captured${PLACE}`),
        });
      });
    });
  },
);

test.each(
  Object.entries({
    'collect(Map)': (results) => results.map((result) => [1, result]).collect(Map),
    collectInto: (results) => results.collectInto([]),
    partition: (results) => results.partition(() => false),
    unzip: (results) => results.map((result) => [1, result]).unzip(),
    groupBy: (results) => results.groupBy(() => 1),
    reduce: (results) => results.reduce((first) => first),
    fold: (results) =>
      results.fold(
        () => [],
        (all, result) => [...all, result],
        (left, right) => [...left, ...right],
      ),
    minByKey: (results) => results.minByKey(() => 1),
    find: (results) => results.find(() => true),
    last: (results) => results.last(),
    async 'for await'(results) {
      for await (const result of results) return result;
    },
  }),
)('%s checks its first result on the caller too', (_, terminal) => {
  const results = range(3).map(() => ({ account: new Account() }));
  return expectRefusal(terminal(results), '.account', 'Account');
});

describe('one misfit among many records', () => {
  const row = (n) => ({ n, owner: n === 4321 ? new Account() : { n } });

  test('is refused as an item', () => {
    const rows = par(Array.from({ length: 5000 }, (_, n) => row(n))).offload();
    return expectRefusal(rows.map(({ n }) => n).sum(), '.owner', 'Account');
  });

  test('is refused as a result', () =>
    expectRefusal(range(5000).offload().map(row).collect(), '.owner', 'Account'));
});

test.each(crossings)('an error is not hidden by a part that cannot cross, %s', async (_, mode) => {
  const run = mode(range(40)).forEach((n) => {
    if (n >= 20) throw Object.assign(new RangeError(`at ${n}`), { cache: new WeakMap() });
  });
  await expect(run).rejects.toBeInstanceOf(RangeError);
  await expect(run).rejects.toThrow('at 20');
});
