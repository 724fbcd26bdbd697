import {
  adapterRuntime,
  attemptOn,
  checkOperand,
  checkStep,
  err,
  infallible,
  none,
  ok,
  optionAdapter,
  optionFallibility,
  resultAdapter,
  resultFallibility,
} from '@pariter/fallible';

/** Runs an adapter's code on one item. */
function adapt(adapter, item) {
  const writer = { name: (hint) => hint, fail: (error) => `return { failed: ${error} };` };
  const body = adapter.emit(writer, 'item', (value) => `return { passed: ${value} };`);
  return new Function('rt', 'item', body)(adapterRuntime, item);
}

test.each([
  [ok(undefined), { passed: undefined }],
  [{ success: true, data: 1 }, { passed: 1 }],
  [err('bad'), { failed: 'bad' }],
  [{ success: false, error: 'bad' }, { failed: 'bad' }],
])('the Result adapter reads %j', (item, outcome) => {
  expect(adapt(resultAdapter, item)).toStrictEqual(outcome);
});

test.each([
  [0, { passed: 0 }],
  [{ some: true, other: 1 }, { passed: { some: true, other: 1 } }],
  [null, { failed: undefined }],
  [undefined, { failed: undefined }],
])('the Option adapter reads %j', (item, outcome) => {
  expect(adapt(optionAdapter, item)).toStrictEqual(outcome);
});

test('an item of the wrong kind is an error', () => {
  expect(() => adapt(resultAdapter, { ok: true })).toThrow('not a Result');
  expect(() => adapt(optionAdapter, none)).toThrow('gave an Option');
});

test('tryMap fails with a Result, unless the pipeline fails with an Option', () => {
  const kinds = [infallible, resultFallibility, optionFallibility].map((f) => attemptOn(f).kind);
  expect(kinds).toEqual(['result', 'result', 'option']);
});

test('a pipeline fails in one way only', () => {
  expect(() => checkStep(infallible, optionFallibility)).not.toThrow();
  expect(() => checkStep(resultFallibility, optionFallibility)).toThrow('not both');
  expect(() => checkOperand(resultFallibility, infallible, 'zip')).not.toThrow();
  expect(() => checkOperand(infallible, resultFallibility, 'zip')).toThrow('zip got a fallible');
});
