import { createSecretKey, webcrypto } from 'node:crypto';
import { parse } from 'node:querystring';
import { runInNewContext } from 'node:vm';
import { createWire, estimateCopyMs } from '@pariter/transfer';
import { evaluate, expectCopy, linkerOf, post, send } from './support.js';

const times = (length, make) => Array.from({ length }, (_, i) => make(i));
const hidden = (object, key, value) => Object.defineProperty(object, key, { value });

describe('arrives as it was', () => {
  test.each(
    Object.entries({
      'a regular expression in mid-search': Object.assign(/a\/b/giu, { lastIndex: 3 }),
      'a match': /(?<word>b+)/d.exec('abbc'),
      'an invalid date': new Date(NaN),
      'a URL': new URL('https://example.com/a?b=1#c'),
      'search parameters': new URLSearchParams('a=1&a=%20'),
      'a huge sparse array': Object.assign([], { 4_000_000_000: 1 }),
      'as many properties as holes': Object.assign(new Array(2), { 1: 1, name: 'a' }),
      'a property on a long array of numbers': Object.assign(times(9000, Number), { unit: 'm' }),
      'a hole in a long array of numbers': Object.assign(times(9000, Number), { length: 9001 }),
      'a symbol key on an array': Object.assign([1], { [Symbol.for('a')]: 2 }),
      'one -0 among integers': times(9000, (i) => (i === 8999 ? -0 : i)),
      'one symbol key among records': times(500, (i) =>
        i === 499 ? { i, [Symbol.for('a')]: 1 } : { i },
      ),
      'one hidden key among records': times(500, (i) =>
        i === 499 ? hidden({ i }, 'a', 1) : { i },
      ),
      'one repeat among records': ((rows) => rows.with(70, rows[20]))(times(100, (i) => ({ i }))),
      'one key missing or extra among records': times(100, (i) =>
        i === 40 ? { i } : { i, j: {}, ...(i === 70 && { k: 1 }) },
      ),
      'one hole, property or length among pairs': times(200, (i) => [i, i])
        .with(40, Object.assign(new Array(2), { 0: 1, name: 'a' }))
        .with(90, Object.assign([1, 2], { name: 'a' }))
        .with(150, [1, 2, 3]),
      'more empty arrays than a table holds': times(9000, () => []),
      'more empty records than a table holds': times(9000, () => ({})),
      'a repeat that is far from the first': ((rows) => [...rows, rows[5000], rows[1]])(
        times(9000, (i) => (i % 7 ? { i } : [i])),
      ),
      'halves of a surrogate pair in neighbouring strings': times(99, (i) => '😀'[i % 2]),
      'empty strings around long ones': times(99, (i) => 'x'.repeat([0, 600, 0, 511][i % 4])),
      'a dictionary': Object.fromEntries(times(3000, (i) => [`key${i}`, { i }])),
      'thousands of shapes': times(3000, (i) => ({ [`key${i}`]: i })),
    }),
  )('%s', (_, value) => expectCopy(send(value), value));

  test('a chain far deeper than the stack', () => {
    let chain = null;
    for (let i = 0; i < 200_000; i++) chain = i % 2 ? [chain] : { next: chain };
    let depth = 0;
    for (let link = send(chain); link; link = link[0] ?? link.next) depth++;
    expect(depth).toBe(200_000);
  });

  test('data from another realm', () => {
    const text = '({ list: [1, , { a: 1 }], map: new Map([[1, new Date(2)]]), r: /a/, s: [[1]] })';
    expectCopy(send(runInNewContext(text)), evaluate(text));
  });

  test('platform objects that structured clone carries', async () => {
    const memory = new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true });
    const copy = send({
      blob: new Blob(['hello']),
      key: await webcrypto.subtle.generateKey({ name: 'AES-GCM', length: 128 }, true, ['encrypt']),
      secret: createSecretKey(Buffer.from('abc')),
      module: new WebAssembly.Module(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0)),
      memory,
    });
    new Uint8Array(memory.buffer)[0] = 7;
    expect(await copy.blob.text()).toBe('hello');
    expect(copy.key.algorithm.name).toBe('AES-GCM');
    expect(copy.secret.export().toString()).toBe('abc');
    expect(WebAssembly.Module.exports(copy.module)).toHaveLength(0);
    expect(new Uint8Array(copy.memory.buffer)[0]).toBe(7);
  });
});

describe('arrives as plain, writable data', () => {
  test.each([
    ['a getter', Object.defineProperty({}, 'a', { get: () => 1, enumerable: true })],
    ['a frozen object', Object.freeze({ a: 1 })],
    ['a proxy', new Proxy({ a: 0 }, { get: () => 1 })],
    ['a parsed query', Object.assign(parse(''), { a: 1 })],
  ])('%s', (_, value) => {
    const expected = { value: 1, writable: true, enumerable: true, configurable: true };
    for (const copy of [send(value), send([value, new Date()])[0]]) {
      expect(Object.getOwnPropertyDescriptor(copy, 'a')).toEqual(expected);
    }
  });
});

describe('memory', () => {
  test.each([Int8Array, Uint8ClampedArray, Uint16Array, Float32Array, BigInt64Array, DataView])(
    'a %p arrives with its bytes, and the original keeps them',
    (View) => {
      for (const size of [0, 16, 80_000]) {
        const view = new View(Uint8Array.from({ length: size + 8 }, (_, i) => i % 100).buffer, 8);
        expectCopy(send(view), view);
        expect(view.byteLength).toBe(size);
      }
    },
  );

  test('a small view sends only its own bytes', () => {
    const big = new Uint8Array(1_000_000).fill(1);
    const copies = send([big.subarray(5, 9), big.subarray(-3), Buffer.from('pooled')]);
    expect(copies.map((copy) => copy.buffer.byteLength)).toEqual([4, 3, 6]);
    expect(Buffer.isBuffer(copies[2])).toBe(true);
  });

  test('views that overlap still do', () => {
    const buffer = new ArrayBuffer(64);
    const [bytes, floats] = send([new Uint8Array(buffer, 3, 20), new Float64Array(buffer, 8, 2)]);
    floats[0] = 1;
    expect([...bytes.subarray(5, 13)]).toEqual([...new Uint8Array(Float64Array.of(1).buffer)]);
    const [view, whole] = send([new Uint8Array(buffer, 60), buffer]);
    expect(view.buffer).toBe(whole);
    expect([view.byteOffset, whole.byteLength]).toEqual([60, 64]);
  });

  test('a view on shared memory stays on that memory', () => {
    const shared = new Int32Array(new SharedArrayBuffer(40));
    const copy = send({ view: shared.subarray(2, 4), bytes: Buffer.from(shared.buffer, 4, 4) });
    copy.view[1] = 5;
    copy.bytes.fill(255);
    expect([...shared.subarray(0, 5)]).toEqual([0, -1, 0, 5, 0]);
  });

  test('only movable buffers are moved', () => {
    const [ours, theirs] = [new Float64Array(9000).fill(1), new Float64Array(9000).fill(2)];
    const wire = createWire(linkerOf());
    const value = [ours.subarray(1), ours, theirs];
    const copy = wire.decode(
      post(wire.encode(value, { place: 'x', movable: new Set([ours.buffer]) })),
    );
    expect([ours.length, theirs.length]).toEqual([0, 9000]);
    expect(copy.map((view) => `${view.length} of ${view[0]}`)).toEqual([
      '8999 of 1',
      '9000 of 1',
      '9000 of 2',
    ]);
  });
});

describe('packets', () => {
  const wire = createWire(linkerOf());

  test('refs cross as their numbers at any depth', () => {
    const [record, cache, fn] = [{ a: 1 }, new WeakMap(), () => {}];
    const refs = new Map([
      [record, 0],
      [cache, 1],
      [fn, 2],
    ]);
    const trip = (value) =>
      wire.decode(post(wire.encode(value, { place: 'x', refs })), (ref) => `#${ref}`);
    expect(trip(record)).toBe('#0');
    expect(trip([{ a: 2 }, record, new Set([cache]), { fn }])).toEqual([
      { a: 2 },
      '#0',
      new Set(['#1']),
      { fn: '#2' },
    ]);
  });

  test.each([3, 12, 9000])('a packet of %i items is a snapshot', (length) => {
    for (const make of [Number, (i) => ({ i })]) {
      const items = times(length, make);
      const packet = wire.encode(items, { place: 'x', ownArrays: new Set([items]) });
      if (make !== Number) items[0].i = 'changed';
      items.fill('changed');
      expectCopy(wire.decode(post(packet)), times(length, make));
    }
  });

  test.each([3, 12, 40, 4100])("holes among %i of the library's items are undefined", (length) => {
    for (const make of [Number, String, (i) => ({ i })]) {
      const items = times(length, make);
      delete items[length - 2];
      const packet = wire.encode(items, { place: 'x', ownArrays: new Set([items]) });
      expectCopy(wire.decode(post(packet)), [...items]);
    }
  });

  test('a ref among records of its shape crosses as its number', () => {
    const rows = times(100, (i) => ({ i }));
    const packet = wire.encode(rows, { place: 'x', refs: new Map([[rows[50], 7]]) });
    expect(wire.decode(post(packet), (ref) => ref)).toEqual(rows.with(50, 7));
  });

  test('keys never become code, and blocked code is not needed', () => {
    const rows = times(300, (i) => ({ '"});throw 1//': i, ['__proto__']: { secretKey: i } }));
    const spy = jest.fn(evaluate);
    expectCopy(send(rows, createWire(linkerOf(), spy)), rows);
    expect(spy).toHaveBeenCalled();
    expect(spy.mock.calls.join()).not.toMatch(/throw|proto|secret/);

    const blocked = jest.fn(() => {
      throw new EvalError('blocked');
    });
    const others = times(9000, (i) => ({ unseen: i }));
    expectCopy(send(others, createWire(linkerOf(), blocked)), others);
    expect(blocked).toHaveBeenCalledTimes(1);
  });

  test('records are of this realm even if generated code would not be', () => {
    const rows = times(300, (i) => ({ foreign: i }));
    expectCopy(
      send(
        rows,
        createWire(linkerOf(), (text) => runInNewContext(text)),
      ),
      rows,
    );
  });
});

describe('estimateCopyMs', () => {
  test('is zero for shared memory', () => {
    expect(estimateCopyMs(new Float64Array(new SharedArrayBuffer(8e6)))).toBe(0);
  });

  test.each([
    ['numbers', (n) => times(n, Number)],
    ['bytes in one field of many', (n) => ({ ...times(30, Number), table: new Float64Array(n) })],
    ['a map', (n) => new Map(times(n, (i) => [i, { i }]))],
    ['nested records', (n) => ({ a: { b: times(n, (i) => ({ name: `n${i}` })) } })],
  ])('grows with the size of %s', (_, make) => {
    expect(estimateCopyMs(make(50_000)) / estimateCopyMs(make(5000))).toBeCloseTo(10, -0.5);
  });

  test('ends on cycles, endless getters and what cannot be read', () => {
    const endless = () => ({
      get left() {
        return endless();
      },
      get right() {
        return endless();
      },
    });
    const ring = [];
    ring.push(ring, ring);
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    for (const value of [endless(), ring, proxy]) expect(estimateCopyMs(value)).toBeLessThan(10);
  });
});
