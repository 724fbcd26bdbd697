import { OrderedMerge } from '@pariter/core';
import fc from 'fast-check';
import { check, joined } from './support.js';

function drain(merge) {
  const pieces = [];
  for (let piece; (piece = merge.next());) pieces.push(piece);
  return pieces;
}

/** Ranges that cover a source, in order, and the same ones shuffled. */
const arrivals = fc
  .array(fc.constantFrom(1, 2, 7, 2 ** 32), { maxLength: 30 })
  .map((sizes) => {
    let end = 0;
    return sizes.map((size) => ({ start: end, end: (end += size) }));
  })
  .chain((pieces) =>
    fc.tuple(fc.constant(pieces), fc.shuffledSubarray(pieces, { minLength: pieces.length })),
  );

test('each piece comes out as soon as all before it have come', () => {
  const property = fc.property(arrivals, ([pieces, shuffled]) => {
    const merge = new OrderedMerge();
    const given = [];
    shuffled.forEach((piece, index) => {
      merge.add(piece);
      given.push(...drain(merge));
      const [first] = joined(shuffled.slice(0, index + 1));
      expect(merge.position).toBe(first.start === 0 ? first.end : 0);
    });
    expect(given).toEqual(pieces);
  });
  check(property);
});

test('a reader that lags behind loses nothing', () => {
  const property = fc.property(arrivals, fc.array(fc.boolean()), ([pieces, shuffled], reads) => {
    const merge = new OrderedMerge();
    const given = shuffled.flatMap((piece, index) => {
      merge.add(piece);
      return (reads[index] && merge.next()) || [];
    });
    expect([...given, ...drain(merge)]).toEqual(pieces);
  });
  check(property);
});
