// Which callbacks get an index, and what it means.
import fc from 'fast-check';
import { par, parSlice } from 'pariter';
import { eachMode } from '../support/threads.js';

const steps = {
  map: (list) => list.map((x, i) => (x * 3 + i) % 101),
  filter: (list) => list.filter((x, i) => (x + i) % 3 !== 0),
  'filter without one': (list) => list.filter((x) => x % 2 === 0),
  flatMap: (list) => list.flatMap((x, i) => [i, x].slice(x % 3)),
};

describe.each(eachMode)('%s', (_, mode) => {
  test('the index is that of Array’s methods, after any steps', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.nat(100), { maxLength: 150, size: 'max' }),
        fc.array(fc.constantFrom(...Object.keys(steps)), { maxLength: 4 }),
        async (items, names) => {
          const apply = (list) => names.reduce((before, name) => steps[name](before), list);
          expect(await apply(mode(par(items))).collect()).toEqual(apply(items));
          expect(await apply(mode(par(items))).find((x, i) => x < i)).toBe(
            apply(items).find((x, i) => x < i),
          );
        },
      ),
      { seed: 12, numRuns: 25 },
    ));

  test('it follows the state of using, also in an async step', async () => {
    const results = await mode(par(['a', 'b', 'c']))
      .using(() => '-')
      .filter((x) => x !== 'a')
      .map((x, dash, i) => x + dash + i)
      .mapAsync(async (x, dash, i) => x + dash + i)
      .collect();
    expect(results).toEqual(['b-0-0', 'c-1-1']);
  });

  test('a named function gets it only if its text needs it', async () => {
    const label = (x, index) => `${index}:${x}`;
    const weigh = (x, n) => x * n;
    const pad = (x, width = 3) => x.padStart(width);
    const join = (x, separator) => x + (separator ?? ',');
    const through = (f) =>
      mode(par(['10', '10', '10']))
        .map(f)
        .collect();
    expect(await through(label)).toEqual(['0:10', '1:10', '2:10']);
    expect(await through(weigh)).toEqual([0, 10, 20]);
    for (const space of ['', ' ']) {
      const named = (0, eval)(`(function pair(x,${space}i) { return [x, i].join(); })`);
      expect(await through(named)).toEqual(['10,0', '10,1', '10,2']);
      const minified = (0, eval)(`(function unit(x,${space}i) { return x + (i?.unit ?? 'm'); })`);
      expect(await through(minified)).toEqual(['10m', '10m', '10m']);
    }
    expect(await through(pad)).toEqual([' 10', ' 10', ' 10']);
    expect(await through(join)).toEqual(['10,', '10,', '10,']);
    expect(await through(parseInt)).toEqual([10, 10, 10]);
  });
});

test('mapInPlace gives it too', async () => {
  const numbers = [5, 5, 5];
  await parSlice(numbers)
    .offload()
    .mapInPlace((x, i) => x * i);
  expect(numbers).toEqual([0, 5, 10]);
});
