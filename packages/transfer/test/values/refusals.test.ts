import { checkValue, createWire, TransferError } from '@pariter/transfer';
import { caught, expectCopy, linkerOf, post, send } from './support.js';

class Point {
  x = 1;
}
const linker = linkerOf();

function refusalOf(value) {
  const error = caught(() => send(value));
  expect(error).toBeInstanceOf(TransferError);
  expect(caught(() => checkValue(value, 'an item', linker)).message).toBe(error.message);
  return error;
}

function detached() {
  const view = new Uint8Array(8);
  structuredClone(view, { transfer: [view.buffer] });
  return view;
}

function revoked() {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  return proxy;
}

describe('refusals', () => {
  test.each([
    ['a WeakMap, which cannot be copied', new WeakMap()],
    ['a WeakSet', new WeakSet()],
    ['a WeakRef', new WeakRef({})],
    ['a Promise, which cannot cross threads. Await it', Promise.resolve()],
    ['a Generator, which cannot cross threads. Spread it', (function* () {})()],
    ['an Array Iterator', [].values()],
    ['an Intl.Collator', new Intl.Collator()],
    ['an AbortController', new AbortController()],
    ['a ReadableStream', new ReadableStream()],
    ['a Math', Math],
    ['a function', () => {}],
    ['a symbol, which exists on one thread only', Symbol('Symbol.iterator')],
    ['a Point, whose class cannot be rebuilt', new Point()],
    ['a Bag, whose class', new (class Bag extends Map {})()],
    ['a Stack, whose class', new (class Stack extends Array {})()],
    ['a Failure, whose class', new (class Failure extends Error {})()],
    ['a Uint8Array', new (class extends Uint8Array {})()],
    ['an object, whose prototype belongs to no class', Object.create({ inherited: 1 })],
    ['a Map, which could not be read', Object.create(Map.prototype)],
    ['a Map, which could not be read', new Proxy(new Map(), {})],
    ['an object, which could not be read', revoked()],
    ['a Uint8Array, which could not be read', detached()],
    ['an ArrayBuffer, which could not be read', new ArrayBuffer(1, { maxByteLength: 2 })],
    ['a WebAssembly.Memory', new WebAssembly.Memory({ initial: 1 })],
  ])('%s', (what, value) => {
    expect(refusalOf([value].map((cache) => ({ cache }))).message).toContain(
      `an item[0].cache is ${what}`,
    );
    expect(refusalOf(value).message).toContain(`an item is ${what}`);
  });

  test.each([
    ['an item["a b"][1]', (bad) => ({ 'a b': [0, bad] })],
    ['an item.get("k").x', (bad) => new Map([['k', { x: bad }]])],
    [
      'an item.keys()[1]',
      (bad) =>
        new Map([
          [0, 0],
          [bad, 0],
        ]),
    ],
    ['an item.values()[0]', (bad) => new Set([bad])],
    ['an item.cause', (bad) => new Error('failed', { cause: bad })],
    ['an item.extra', (bad) => Object.assign([1], { extra: bad })],
    ['an item.hidden', (bad) => Object.defineProperty({}, 'hidden', { value: bad })],
    ['an item[Symbol(a)]', (bad) => ({ [Symbol.for('a')]: bad })],
  ])('name the place %s', (path, wrap) => {
    expect(refusalOf(wrap(new WeakMap())).message).toContain(`${path} is a WeakMap`);
  });

  test('cover a key that is a unique symbol', () => {
    expect(refusalOf({ a: { [Symbol('id')]: 1 } }).message).toContain(
      'an item.a[Symbol(id)] is a symbol',
    );
  });

  test('reach the last of many items', () => {
    const rows = Array.from({ length: 9000 }, (_, i) => ({ at: i === 8999 ? new Point() : {} }));
    expect(() => send(rows)).toThrow('an item[8999].at is a Point');
  });

  test('shorten a very long path', () => {
    let chain = new WeakMap();
    for (let i = 0; i < 1000; i++) chain = { next: chain };
    expect(refusalOf(chain).message).toMatch(/^an item(\.next){12}…(\.next){12} is a WeakMap/);
  });

  test('keep the error of a getter as their cause', () => {
    const cause = new Error('not ready');
    const error = refusalOf([
      {
        get a() {
          throw cause;
        },
      },
    ]);
    expect(error.message).toMatch(/^an item\[0\] is an object, .*not ready/);
    expect(error.cause).toBe(cause);
  });
});

describe('checkValue', () => {
  test('looks inside the first items of a long array', () => {
    const rows = Array.from({ length: 50_000 }, () => ({ a: { b: [{ c: new WeakMap() }] } }));
    expect(() => checkValue(rows, 'an item', linker)).toThrow('an item[0].a.b[0].c is a WeakMap');
  });

  test('looks at a bounded part of an endless value', () => {
    let made = 0;
    const endless = () => {
      made++;
      return {
        get next() {
          return endless();
        },
      };
    };
    checkValue(endless(), 'an item', linker);
    expect(made).toBeLessThan(10_000);
  });
});

test("a path leaves out the library's envelope", () => {
  const items = [1, { cache: new WeakMap() }];
  const options = { place: 'items', ownArrays: new Set([items]) };
  const refusalOf = (root, envelope) =>
    caught(() => createWire(linker).encode(root, { ...options, envelope })).message;
  expect(refusalOf([items], { firstIndex: 40 })).toMatch(/^items\[41\]\.cache is/);
  expect(refusalOf({ items }, {})).toMatch(/^items\.cache is/);
  expect(refusalOf({ best: items[1] }, {})).toMatch(/^items\.cache is/);
  expect(refusalOf({ items })).toMatch(/^items\.items\[1\]\.cache is/);
});

test('an array with the prototype of a record does not arrive as a record', () => {
  for (const prototype of [null, Object.prototype, Point.prototype]) {
    const poser = Object.setPrototypeOf([1], prototype);
    const value = [Object.setPrototypeOf({ 0: 1 }, prototype), poser];
    const error = caught(() => send(value, createWire(linkerOf(Point))));
    expect(error.message).toMatch(/^an item\[1\] is/);
  }
});

describe('the linker', () => {
  test('is asked once per object, with its role and path', () => {
    const [fn, cache] = [() => {}, new WeakMap()];
    const known = linkerOf(Point, fn, cache);
    const asked = [];
    const link = (value, path, role) => (asked.push(`${role} ${path()}`), known.link(value));
    const copy = send([new Point(), new Point(), fn, fn, cache], createWire({ ...known, link }));
    expect(asked).toEqual(['class an item[0]', 'function an item[2]', 'opaque an item[4]']);
    expect(copy[1]).toBeInstanceOf(Point);
    expect(copy[3]).toBe(fn);
    expect(copy[4]).toBe(cache);
  });

  test('may link an instance whose class it cannot', () => {
    const point = new Point();
    expect(send([point], createWire(linkerOf(point)))[0]).toBe(point);
  });

  test('may throw its own error', () => {
    const error = new Error('Point has private fields');
    const link = () => {
      throw error;
    };
    expect(caught(() => send(new Point(), createWire({ ...linker, link })))).toBe(error);
  });

  test('prepares only packets that have links', () => {
    const loading = Promise.resolve();
    const prepare = jest.fn(() => loading);
    const wire = createWire({ ...linkerOf(Point), prepare });
    const prepared = (value) => wire.prepare(post(wire.encode(value, { place: 'x' })));
    for (const value of [1, null, { links: [1] }, new Map()])
      expect(prepared(value)).toBeUndefined();
    expect(prepared([new Point()])).toBe(loading);
    expect(prepare.mock.calls).toEqual([[[0]]]);
  });

  test('gives instances whose constructor, setters and overrides did not run', () => {
    let calls = 0;
    class Guarded extends Map {
      constructor() {
        super();
        calls++;
      }
      set() {
        calls++;
      }
    }
    class Shadowing {
      set x(_) {
        calls++;
      }
    }
    const field = { value: {}, writable: true, enumerable: true, configurable: true };
    const shadowing = () => Object.defineProperty(new Shadowing(), 'x', field);
    const value = [Map.prototype.set.call(new Guarded(), 1, 2), shadowing(), shadowing()];
    calls = 0;
    expectCopy(send(value, createWire(linkerOf(Guarded, Shadowing))), value);
    expect(calls).toBe(0);
  });
});
