import { infallible, none, optionFallibility, resultFallibility } from '@pariter/fallible';

test('an infallible run gives its value bare', () => {
  expect(infallible.succeed(0)).toBe(0);
});

test('a Result run wraps both outcomes, and throws the error itself', () => {
  const error = { line: 3 };
  expect(resultFallibility.succeed(0)).toStrictEqual({ ok: true, value: 0 });
  expect(resultFallibility.fail(error)).toStrictEqual({ ok: false, error });
  expect(resultFallibility.toThrown(error)).toBe(error);
});

test('an Option run tells "no items" from "failed"', () => {
  expect(optionFallibility.succeed(undefined)).toStrictEqual({ some: true, value: undefined });
  expect(optionFallibility.fail(undefined)).toStrictEqual({ some: false });
});

test('an Option run has no error of its own, so it throws one that explains', () => {
  expect(optionFallibility.toThrown(undefined)).toMatchObject({
    message: expect.stringContaining('intoFallibleOption'),
  });
});

test('none is shared by all runs, so it cannot be changed', () => {
  expect(optionFallibility.fail(undefined)).toBe(none);
  expect(Object.isFrozen(none)).toBe(true);
});
