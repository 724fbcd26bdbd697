// Each primitive operation on numbers: its value, and what follows for the range of its result.
// Rounding keeps the order of numbers, so an operation on the bounds gives the result's bounds.
import {
  ANY,
  INT32,
  isFinite,
  isWithin,
  mayBeZero,
  mayHaveSign,
  spanning,
  UINT32,
  type Range,
} from './range.js';

interface Primitive {
  apply(a: number, b: number): number;
  range(a: Range, b: Range): Range;
}

/** An operation whose extremes are at the corners of its operands' ranges. */
function monotonic(
  apply: Primitive['apply'],
  mayBeMinusZero: (a: Range, b: Range) => boolean,
  isWhole = (a: Range, b: Range): boolean => a.isWhole && b.isWhole,
): Primitive {
  const range = (a: Range, b: Range): Range => {
    if (!isFinite(a) || !isFinite(b)) return ANY;
    const corners = [a.min, a.max].flatMap((x) => [apply(x, b.min), apply(x, b.max)]);
    return spanning(corners, isWhole(a, b), mayBeMinusZero(a, b));
  };
  return { apply, range };
}

const eitherIsMinusZero = (a: Range, b: Range): boolean => a.mayBeMinusZero || b.mayBeMinusZero;
const eitherHasSign = (a: Range, b: Range): boolean => mayHaveSign(a) || mayHaveSign(b);
const rounding = (apply: (x: number) => number, mayBeMinusZero = mayHaveSign): Primitive =>
  monotonic(
    (x) => apply(x),
    mayBeMinusZero,
    () => true,
  );

const quotient = monotonic(
  (a, b) => a / b,
  eitherHasSign,
  () => false,
);
const root = monotonic(Math.sqrt, eitherIsMinusZero, () => false);
const least = monotonic(Math.min, eitherIsMinusZero);
const greatest = monotonic(Math.max, eitherIsMinusZero);
const size = ({ min, max }: Range): number => Math.max(-min, max);

const isNatural = (range: Range): boolean => isWithin(range, INT32) && range.min >= 0;
const upTo = (max: number): Range => spanning([0, max], true);
/** The least count by which a shift may go. */
const leastShift = (count: Range): number => (isWithin(count, upTo(31)) ? count.min : 0);

function joinedBits(a: Range, b: Range): Range {
  if (!isNatural(a) || !isNatural(b)) return INT32;
  return upTo(2 ** (32 - Math.clz32(a.max | b.max)) - 1);
}

/** An operation of one operand gets it twice. */
export const primitives = {
  add: monotonic(
    (a, b) => a + b,
    (a, b) => a.mayBeMinusZero && b.mayBeMinusZero,
  ),
  sub: monotonic(
    (a, b) => a - b,
    (a) => a.mayBeMinusZero,
  ),
  mul: monotonic(
    (a, b) => a * b,
    (a, b) =>
      a.isWhole && b.isWhole
        ? eitherIsMinusZero(a, b) || (mayBeZero(a) && b.min < 0) || (mayBeZero(b) && a.min < 0)
        : eitherHasSign(a, b),
  ),
  div: { ...quotient, range: (a, b) => (mayBeZero(b) ? ANY : quotient.range(a, b)) },
  neg: monotonic(
    (a) => -a,
    () => true,
  ),
  abs: { apply: Math.abs, range: (a) => spanning([0, size(a)], a.isWhole) },
  sqrt: root,
  floor: rounding(Math.floor, (a) => a.mayBeMinusZero),
  ceil: rounding(Math.ceil),
  trunc: rounding(Math.trunc),
  fround: monotonic(Math.fround, eitherHasSign),
  min: least,
  max: greatest,
  /** Quicker than those, and they give `a` unless `b` compares as beyond it. */
  pmin: { ...least, apply: (a, b) => (b < a ? b : a) },
  pmax: { ...greatest, apply: (a, b) => (a < b ? b : a) },
  /** `a`, which has no sign, with that of `b`. */
  withSign: {
    apply: (a, b) => (b < 0 || Object.is(b, -0) ? -a : a),
    range: (a) => spanning([-size(a), size(a)], a.isWhole, true),
  },
  and: {
    apply: (a, b) => a & b,
    range(a, b) {
      const naturals = [a, b].filter(isNatural);
      return naturals.length > 0 ? upTo(Math.min(...naturals.map(({ max }) => max))) : INT32;
    },
  },
  or: { apply: (a, b) => a | b, range: joinedBits },
  xor: { apply: (a, b) => a ^ b, range: joinedBits },
  imul: { apply: Math.imul, range: () => INT32 },
  shl: {
    apply: (a, b) => a << b,
    range(a, b) {
      const max = a.max * 2 ** b.max;
      return isNatural(a) && isWithin(b, upTo(31)) && max <= INT32.max ? upTo(max) : INT32;
    },
  },
  sar: {
    apply: (a, b) => a >> b,
    range(a, b) {
      const { min, max } = isWithin(a, INT32) ? a : INT32;
      return spanning([min >> leastShift(b), max >> leastShift(b), -Number(min < 0), 0], true);
    },
  },
  shr: {
    apply: (a, b) => a >>> b,
    range: (a, b) => upTo((isWithin(a, UINT32) ? a.max : UINT32.max) >>> leastShift(b)),
  },
} satisfies Record<string, Primitive>;

export type PrimitiveName = keyof typeof primitives;
