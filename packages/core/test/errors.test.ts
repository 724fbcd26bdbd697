import {
  checkCount,
  checkFunction,
  checkSignal,
  InputError,
  ParamsError,
  show,
} from '@pariter/core';
import fc from 'fast-check';
import { check } from './support.js';

test.each([
  [ParamsError, 'ParamsError', 'PARITER_PARAMS'],
  [InputError, 'InputError', 'PARITER_INPUT'],
])('%p has a stable name and code', (Class, name, code) => {
  const error = new Class('what', { cause: 'why' });
  expect(error).toBeInstanceOf(Error);
  expect(error).toMatchObject({ name, code, message: 'what', cause: 'why' });
});

test('show tells apart values that print alike', () => {
  expect([1, '1', 1n, [1], null, 'null'].map(show).join(' ')).toBe('1 "1" 1n an array null "null"');
});

test('show names a class, but not that of a plain object', () => {
  const values = [new Map(), {}, Object.create(null), new (class {})()];
  expect(values.map(show)).toEqual(['an instance of Map', 'an object', 'an object', 'an object']);
});

test('show is short and on one line, whatever it gets', () => {
  const anything = fc.anything({ withNullPrototype: true, withMap: true, withTypedArray: true });
  const long = fc.string().map((text) => `${text}\n`.repeat(500));
  check(fc.property(fc.oneof(anything, long), (value) => /^.{1,120}$/.test(show(value))));
});

test("show does not call a value's own conversions", () => {
  const convert = jest.fn();
  show({ toString: convert, toJSON: convert, [Symbol.toPrimitive]: convert });
  expect(convert).not.toHaveBeenCalled();
});

test.each<[(subject: string, value: unknown) => unknown, unknown, unknown, string]>([
  [checkCount, 0, -1, 'a whole number, 0 or more'],
  [checkFunction, Math.abs, 'abs', 'a function'],
  [checkSignal, AbortSignal.abort(), new AbortController(), 'an AbortSignal'],
])('check %# gives a good value back, and names a bad one', (checked, good, bad, expected) => {
  expect(checked('x', good)).toBe(good);
  expect(() => checked('x', bad)).toThrow(ParamsError);
  expect(() => checked('x', bad)).toThrow(`x must be ${expected}, but got `);
});
