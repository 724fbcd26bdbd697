// WebAssembly's binary format, as far as the compiler uses it. Instructions are written as nested
// calls, like the text format's folded form.

/** Bytes, in lists that are flattened at the end. */
export type Code = readonly (number | Code)[];

// prettier-ignore
const PLAIN = {
  return: 0x0f, 'i32.eqz': 0x45, 'i32.lt_u': 0x49, 'i32.popcnt': 0x69, 'i32.add': 0x6a, 'i32.sub': 0x6b,
  'i32.and': 0x71, 'i32.shl': 0x74, 'i32.shr_u': 0x76, 'f64.add': 0xa0, 'f64.promote_f32': 0xbb,
  'i32.load': 0x28, 'f32.load': 0x2a, 'f64.load': 0x2b, 'i32.load8_s': 0x2c, 'i32.load8_u': 0x2d,
  'i32.load16_s': 0x2e, 'i32.load16_u': 0x2f, 'f64.store': 0x39,
};

// prettier-ignore
const VECTOR = {
  'v128.load': 0, 'v128.load16x4_s': 3, 'v128.load16x4_u': 4, 'v128.load32_splat': 9,
  'v128.load64_splat': 10, 'v128.store': 11, 'v128.const': 12, 'i8x16.shuffle': 13, 'i32x4.splat': 17,
  'f64x2.splat': 20, 'i32x4.extract_lane': 27, 'i32x4.replace_lane': 28, 'f64x2.replace_lane': 34,
  'i32x4.eq': 55, 'i32x4.lt_s': 57, 'i32x4.lt_u': 58, 'i32x4.le_s': 61, 'i32x4.le_u': 62,
  'f64x2.eq': 71, 'f64x2.lt': 73, 'f64x2.le': 75, 'v128.not': 77, 'v128.and': 78, 'v128.andnot': 79,
  'v128.or': 80, 'v128.xor': 81, 'v128.bitselect': 82, 'v128.any_true': 83, 'v128.store8_lane': 88,
  'v128.store16_lane': 89, 'v128.store32_lane': 90, 'v128.store64_lane': 91, 'v128.load32_zero': 92,
  'v128.load64_zero': 93, 'f32x4.demote_f64x2_zero': 94, 'f64x2.promote_low_f32x4': 95,
  'i8x16.narrow_i16x8_u': 102, 'f64x2.ceil': 116, 'f64x2.floor': 117, 'f64x2.trunc': 122,
  'i16x8.narrow_i32x4_u': 134, 'i16x8.extend_low_i8x16_s': 135, 'i16x8.extend_low_i8x16_u': 137,
  'i32x4.abs': 160, 'i32x4.neg': 161, 'i32x4.bitmask': 164, 'i32x4.extend_low_i16x8_s': 167,
  'i32x4.extend_low_i16x8_u': 169, 'i32x4.shl': 171, 'i32x4.shr_s': 172, 'i32x4.shr_u': 173,
  'i32x4.add': 174, 'i32x4.sub': 177, 'i32x4.mul': 181, 'i32x4.min_s': 182, 'i32x4.max_s': 184,
  'i64x2.bitmask': 196, 'f64x2.abs': 236, 'f64x2.neg': 237, 'f64x2.sqrt': 239, 'f64x2.add': 240,
  'f64x2.sub': 241, 'f64x2.mul': 242, 'f64x2.div': 243, 'f64x2.min': 244, 'f64x2.max': 245,
  'f64x2.pmin': 246, 'f64x2.pmax': 247, 'f64x2.convert_low_i32x4_s': 254, 'f64x2.convert_low_i32x4_u': 255,
};

export type Instruction = keyof typeof PLAIN | keyof typeof VECTOR;

export const unsigned = (value: number): number[] =>
  value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];

const signed = (value: number): number[] =>
  value >= -0x40 && value < 0x40 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...signed(value >> 7)];

export function op(name: Instruction, ...operands: Code[]): Code {
  const opcode =
    name in PLAIN
      ? PLAIN[name as keyof typeof PLAIN]
      : [0xfd, unsigned(VECTOR[name as keyof typeof VECTOR])];
  return [operands, opcode];
}

/** A load or a store at `offset` from the address that is its first operand. */
export const access = (name: Instruction, offset: number, ...operands: Code[]): Code => [
  op(name, ...operands),
  0,
  unsigned(offset),
];

export const inLane = (instruction: Code, lane: number): Code => [instruction, lane];

/** Picks four 32-bit lanes out of the eight of `a` and `b`. */
export const shuffle = (a: Code, b: Code, lanes: readonly number[]): Code => [
  op('i8x16.shuffle', a, b),
  lanes.map((lane) => [0, 1, 2, 3].map((byte) => 4 * lane + byte)),
];

export const int = (value: number): Code => [0x41, signed(value)];
export const ints = (values: readonly number[]): Code => [
  op('v128.const'),
  values.map((value) => [0, 8, 16, 24].map((shift) => (value >> shift) & 0xff)),
];

export const get = (local: number): Code => [0x20, unsigned(local)];
export const set = (local: number, value: Code = []): Code => [value, 0x21, unsigned(local)];
export const increase = (local: number, by: Code): Code =>
  set(local, op('i32.add', get(local), by));

const [EMPTY, END] = [0x40, 0x0b];
export const when = (condition: Code, ...body: Code[]): Code => [condition, 0x04, EMPTY, body, END];
export const doWhile = (body: Code, condition: Code): Code => [
  0x03,
  EMPTY,
  body,
  condition,
  0x0d,
  0,
  END,
];

/** The three parts of a loop that is left from its middle. */
export const LOOP_START: Code = [0x02, EMPTY, 0x03, EMPTY];
export const leaveUnless = (condition: Code): Code => [op('i32.eqz', condition), 0x0d, 1];
export const LOOP_END: Code = [0x0c, 0, END, END];
