import { readFileSync } from 'node:fs';
import { types } from 'node:util';
import { CaptureError, createWire, registerErrorClasses, TransferError } from '@pariter/transfer';
import { caught, expectCopy, linkerOf, post, send, sendThrown } from './support.js';

class HttpError extends TypeError {
  status = 404;
  get name() {
    return 'HttpError';
  }
  get code() {
    return `E${this.status}`;
  }
}

const fail = () => {
  throw new Error('the linker failed');
};

describe.each([
  ['thrown', sendThrown],
  ['as a value', send],
])('an error %s', (_, trip) => {
  test.each([Error, EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError])(
    'keeps its class %p, cause, properties and stack',
    (Type) => {
      const error = Object.assign(new Type('failed', { cause: new Map([[1, -0]]) }), { row: 3n });
      error.self = error;
      expectCopy(trip(error), error);
      expect(types.isNativeError(trip(error))).toBe(true);
    },
  );

  test('keeps the errors of an AggregateError', () => {
    const error = new AggregateError([new RangeError('a'), 'b'], 'both');
    expectCopy(trip(error), error);
  });

  test('keeps a linked class', () => {
    const error = new HttpError('missing');
    expectCopy(trip(error, createWire(linkerOf(HttpError))), error);
  });

  test('keeps a DOMException', () => {
    const error = new DOMException('stopped', 'AbortError');
    const copy = trip(error);
    expect(copy).toBeInstanceOf(DOMException);
    expect([copy.name, copy.message, copy.code]).toEqual(['AbortError', 'stopped', 20]);
    expect(copy.stack).toBe(error.stack);
  });

  test.each([
    ['ENOENT', () => readFileSync(`${__filename}.missing`)],
    ['ERR_INVALID_ARG_TYPE', () => readFileSync({})],
    ['ERR_OUT_OF_RANGE', () => Buffer.alloc(1).readInt8(5)],
  ])("keeps the details of Node's %s", (code, action) => {
    const error = caught(action);
    const { name, message, stack } = error;
    expect(trip(error)).toMatchObject({ ...error, code, name, message, stack });
  });

  test("keeps the library's own classes without the linker", () => {
    class QueueError extends Error {
      code = 'TEST_QUEUE';
    }
    registerErrorClasses(QueueError);
    for (const error of [new QueueError('a'), new CaptureError('b'), new TransferError('c')]) {
      expectCopy(trip(error), error);
    }
  });
});

describe('what is thrown always arrives', () => {
  test.each([undefined, null, 'text', -0, { reason: [new Date(1)] }])('%p', (thrown) => {
    expectCopy(sendThrown(thrown), thrown);
  });

  test.each([
    ['gets no link', linkerOf()],
    ['makes the linker throw', { ...linkerOf(), link: fail }],
    ['does not resolve', { ...linkerOf(HttpError), resolve: fail }],
    ['does not load', { ...linkerOf(HttpError), prepare: async () => fail(), resolve: fail }],
    ['fails to load at once', { ...linkerOf(HttpError), prepare: fail, resolve: fail }],
  ])('an error whose class %s', async (_, linker) => {
    const wire = createWire(linker);
    const error = new HttpError('missing');
    const data = post(wire.encodeThrown(error));
    await wire.prepare(data);
    const copy = wire.decode(data);
    expect(Object.getPrototypeOf(copy)).toBe(TypeError.prototype);
    expect(copy).toMatchObject({
      name: 'HttpError',
      message: 'missing',
      code: 'E404',
      status: 404,
    });
    expect(copy.stack).toBe(error.stack);
    expect(Object.keys(copy)).toEqual(['status']);
  });

  test('an error with parts that cannot cross', () => {
    const symbols = new Array(300).fill(Symbol('id'));
    const error = Object.assign(new Error('failed'), {
      cache: new WeakMap(),
      retry() {},
      request: { id: 7, socket: new (class Socket {})() },
      symbols,
      [Symbol('private')]: 1,
    });
    Object.defineProperty(error, 'broken', { get: fail, enumerable: true });
    Object.defineProperty(error, 'toString', { value: () => 'custom' });
    const copy = sendThrown(error);
    expect({ ...copy }).toEqual({
      cache: '[WeakMap]',
      retry: '[function]',
      request: { id: 7, socket: '[Socket]' },
      symbols: symbols.map(String),
    });
    expect(String(copy)).toBe('Error: failed');
    expect(typeof symbols[0]).toBe('symbol');
  });

  test.each([
    ['a WeakMap', new WeakMap()],
    ['a symbol', Symbol('stop')],
    ['a function', () => {}],
  ])('%s, as a TransferError', (what, thrown) => {
    const copy = sendThrown(thrown);
    expect(copy).toBeInstanceOf(TransferError);
    expect(copy.message).toContain(`what it threw is ${what}`);
  });
});
