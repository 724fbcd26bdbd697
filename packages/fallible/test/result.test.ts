import { err, ok, toResult } from '@pariter/fallible';
import fc from 'fast-check';
import * as z from 'zod';

test('any value or error comes through as it is, falsy ones and Results too', () => {
  const held = fc.oneof(fc.falsy(), fc.anything(), fc.anything().map(err));
  const property = fc.property(held, (value) => {
    expect(toResult(ok(value))).toStrictEqual({ ok: true, value });
    expect(toResult(err(value))).toStrictEqual({ ok: false, error: value });
  });
  fc.assert(property, { seed: 1 });
});

test("zod's safeParse results are read as Results", () => {
  expect(toResult(z.coerce.number().safeParse('7'))).toStrictEqual(ok(7));
  expect(toResult(z.undefined().safeParse(undefined))).toStrictEqual(ok(undefined));
  const failure = z.number().safeParse('x');
  expect(toResult(failure)).toStrictEqual(err(failure.error));
});

test.each([
  ['a bare value', 1],
  ['null', null],
  ['undefined', undefined],
  ['an Error', new Error('not wrapped')],
  ['a fetch Response, which has an ok', new Response()],
  ['a truthy ok', { ok: 1, value: 1 }],
  ['a success without a value', { ok: true }],
  ['a failure without an error', { ok: false, value: 1 }],
  ['a mix of both shapes', { success: true, value: 1 }],
])('%s is refused, with the fix', (_name, item) => {
  expect(() => toResult(item)).toThrow(TypeError);
  expect(() => toResult(item)).toThrow(/not a Result.*ok\(value\), err\(error\)/);
});
