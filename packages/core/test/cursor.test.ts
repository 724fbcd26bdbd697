import { Cursor } from '@pariter/core';
import fc from 'fast-check';
import { check } from './support.js';

const shared = (length: number) => new Cursor(length, new Cursor(length).share());

describe.each([
  ['a private cursor', (length: number) => new Cursor(length)],
  ['a shared cursor', shared],
])('%s', (_name, cursorOf) => {
  test('gives full chunks, then the rest, then nothing', () => {
    const cursor = cursorOf(5);
    expect([cursor.pull(3), cursor.remaining]).toEqual([{ start: 0, end: 3 }, 2]);
    expect([cursor.pull(3), cursor.remaining]).toEqual([{ start: 3, end: 5 }, 0]);
    expect([cursor.pull(3), cursor.position]).toEqual([undefined, 5]);
    expect(cursorOf(0).pull(1)).toBeUndefined();
  });

  test('counts exactly to the end of an endless source', () => {
    const cursor = cursorOf(Infinity);
    const end = Number.MAX_SAFE_INTEGER;
    cursor.pull(end - 1);
    expect(cursor.pull(end)).toEqual({ start: end - 1, end });
    expect(cursor.pull(1)).toBeUndefined();
  });

  test('keeps the lowest stop, and still gives the positions before it', () => {
    const cursor = cursorOf(100);
    for (const position of [9, 2, 5]) cursor.stopAt(position);
    expect(cursor.stop).toBe(2);
    expect([1, 1, 1].map((size) => cursor.pull(size)?.start)).toEqual([0, 1, undefined]);
  });

  test.each([
    [4, 4],
    [50, 10],
  ])('closing after a pull of %i counts %i positions', (size, count) => {
    const cursor = cursorOf(10);
    cursor.pull(size);
    expect(cursor.close()).toBe(count);
    expect([cursor.pull(1), cursor.stop, cursor.remaining]).toEqual([undefined, 0, 0]);
  });
});

test('sharing at any moment changes nothing that a private cursor would do', () => {
  const step = fc.tuple(fc.constantFrom('pull', 'pull', 'pull', 'stopAt'), fc.nat(60));
  const scale = fc.constantFrom(1, 2 ** 31 + 1);
  const property = fc.property(fc.array(step), fc.nat(10), scale, (steps, sharedAt, scale) => {
    const [model, owner] = [new Cursor(200 * scale), new Cursor(200 * scale)];
    steps.forEach(([method, n], index) => {
      const isOther = index >= sharedAt && index % 2 === 0;
      const cursor = isOther ? new Cursor(owner.length, owner.share()) : owner;
      const argument = method === 'pull' ? (n + 1) * scale : 4 * n * scale;
      expect(cursor[method](argument)).toEqual(model[method](argument));
      expect([owner.position, owner.stop]).toEqual([model.position, model.stop]);
    });
  });
  check(property);
});

// Real threads meet in this gap too seldom for a test to rely on them.
test.each([
  [3, 3],
  [7, 5],
])('a stop at %i between the load and the write of a stop at 5 leaves %i', (racing, left) => {
  const cursor = shared(100);
  const other = new Cursor(100, cursor.share());
  const load = jest.spyOn(Atomics, 'load').mockImplementationOnce((cells, index) => {
    const seen = cells[index];
    other.stopAt(racing);
    return seen;
  });
  cursor.stopAt(5);
  load.mockRestore();
  expect(cursor.stop).toBe(left);
});
