// Code that moves numbers between lanes and typed arrays.
import {
  access,
  get,
  increase,
  inLane,
  int,
  op,
  type Code,
  type Instruction,
} from '../bytes/instructions.js';
import { bytesOf } from '../layout.js';
import type { ArrayName } from '../types.js';
import type { Form } from './forms.js';

export const formOfArray = (array: ArrayName): Form =>
  array.startsWith('Float') ? 'wide' : 'narrow';
export const lanesOf = (form: Form): number => (form === 'wide' ? 2 : 4);
export const scale = (array: ArrayName, index: Code): Code =>
  op('i32.shl', index, int(Math.log2(bytesOf(array))));

const signOf = (array: ArrayName) => (array.startsWith('U') ? 'u' : 's');

/** One vector of adjacent elements. */
export function loadVector(array: ArrayName, address: Code, offset: number): Code {
  const sign = signOf(array);
  if (array === 'Float32Array')
    return op('f64x2.promote_low_f32x4', access('v128.load64_zero', offset, address));
  if (bytesOf(array) >= 4) return access('v128.load', offset, address);
  if (bytesOf(array) === 2) return access(`v128.load16x4_${sign}`, offset, address);
  const bytes = access('v128.load32_zero', offset, address);
  return op(`i32x4.extend_low_i16x8_${sign}`, op(`i16x8.extend_low_i8x16_${sign}`, bytes));
}

function loadElement(array: ArrayName, address: Code): Code {
  if (array === 'Float32Array') return op('f64.promote_f32', access('f32.load', 0, address));
  const size = bytesOf(array);
  const name: Instruction =
    size === 8
      ? 'f64.load'
      : size === 4
        ? 'i32.load'
        : `i32.load${size === 1 ? 8 : 16}_${signOf(array)}`;
  return access(name, 0, address);
}

/** One vector of the elements at these addresses. A single address serves for every lane. */
export function gather(array: ArrayName, addresses: readonly Code[]): Code {
  const shape = formOfArray(array) === 'wide' ? 'f64x2' : 'i32x4';
  const [first, ...rest] = addresses.map((address) => loadElement(array, address));
  return rest.reduce(
    (vector, element, index) => inLane(op(`${shape}.replace_lane`, vector, element), index + 1),
    op(`${shape}.splat`, first!),
  );
}

/** Stores a group's vectors one after another. Numbers for a narrow array must fit it without a sign. */
export function storeAll(
  array: ArrayName,
  address: Code,
  offset: number,
  vectors: readonly Code[],
): Code {
  const size = bytesOf(array);
  const storeHalf = (at: number, vector: Code): Code =>
    inLane(access('v128.store64_lane', offset + 8 * at, address, vector), 0);
  return vectors.map((vector, at) => {
    if (array === 'Float32Array') return storeHalf(at, op('f32x4.demote_f64x2_zero', vector));
    if (size >= 4) return access('v128.store', offset + 16 * at, address, vector);
    if (at % 2 === 1) return [];
    const shorts = op('i16x8.narrow_i32x4_u', vector, vectors[at + 1]!);
    if (size === 2) return access('v128.store', offset + 8 * at, address, shorts);
    return storeHalf(at / 2, op('i8x16.narrow_i16x8_u', shorts, shorts));
  });
}

/** Stores each lane at element number `count`, which moves on only if the lane's bit in `keep` is set. */
export function storeKept(
  array: ArrayName,
  offset: number,
  vectors: readonly Code[],
  count: number,
  keep: Code,
): Code {
  const [size, lanes] = [bytesOf(array), lanesOf(formOfArray(array))];
  const name = `v128.store${8 * size}_lane` as Instruction;
  return vectors.map((given, at) => {
    const vector = array === 'Float32Array' ? op('f32x4.demote_f64x2_zero', given) : given;
    return Array.from({ length: lanes }, (_, lane) => [
      inLane(access(name, offset, scale(array, get(count)), vector), lane * Math.max(4 / size, 1)),
      increase(count, op('i32.and', op('i32.shr_u', keep, int(at * lanes + lane)), int(1))),
    ]);
  });
}
