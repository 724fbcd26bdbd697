import { type Column, type Mixed, Tag } from './format.js';
import { packNumbers, tryPackNumbers, unpackNumbers } from './numbers.js';
import { packStrings, unpackStrings } from './strings.js';
import { nameSymbol, symbolNamed } from './symbols.js';

/** A column while it is being collected. */
export class Cells {
  /** The ids of the objects among the first `scanned` values, in order. */
  readonly ids: number[] = [];
  scanned = 0;
  hasSymbols = false;

  constructor(readonly values: unknown[] = []) {}
}

/** Up to this many primitives are cheapest to post as they are. */
const FEW = 16;

export function packColumn({ values, ids, hasSymbols }: Cells, transfer: ArrayBuffer[]): Column {
  if (ids.length === 0 && !hasSymbols) {
    if (values.length <= FEW) return ['values', values];
    const numbers = typeof values[0] === 'number' && tryPackNumbers(values, transfer);
    if (numbers) return ['numbers', numbers];
    if (values.every(isString)) return ['strings', packStrings(values, transfer)];
  }
  if (ids.length === values.length) return ['ids', packNumbers(ids, transfer)];
  return ['mixed', packMixed(values, ids, transfer)];
}

/** Gives a new array without holes. `objects` has every object of the packet, by id. */
export function unpackColumn(column: Column, objects: readonly unknown[]): unknown[] {
  switch (column[0]) {
    case 'values':
      return [...column[1]];
    case 'numbers':
      return unpackNumbers(column[1]);
    case 'strings':
      return unpackStrings(column[1]);
    case 'mixed':
      return unpackMixed(column[1], objects);
    case 'ids': {
      const ids = column[1];
      const values: unknown[] = [];
      for (let i = 0; i < ids.length; i++) values.push(objects[ids[i]!]);
      return values;
    }
  }
}

function isString(value: unknown): value is string {
  return typeof value === 'string';
}

function packMixed(values: readonly unknown[], ids: number[], transfer: ArrayBuffer[]): Mixed {
  const tags: number[] = [];
  const numbers: number[] = [];
  const strings: string[] = [];
  const rare: Mixed['rare'] = [];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (typeof value === 'number') {
      tags.push(Tag.number);
      numbers.push(value);
    } else if (typeof value === 'string') {
      tags.push(Tag.string);
      strings.push(value);
    } else if (typeof value === 'boolean') {
      tags.push(value ? Tag.true : Tag.false);
    } else if (value === null || value === undefined) {
      tags.push(value === null ? Tag.null : Tag.undefined);
    } else if (typeof value === 'bigint') {
      tags.push(Tag.bigint);
      rare.push(value);
    } else if (typeof value === 'symbol') {
      tags.push(Tag.symbol);
      rare.push(nameSymbol(value)!);
    } else {
      tags.push(Tag.object);
    }
  }
  return {
    tags: packNumbers(tags, transfer),
    numbers: packNumbers(numbers, transfer),
    strings: packStrings(strings, transfer),
    ids: packNumbers(ids, transfer),
    rare,
  };
}

function unpackMixed(mixed: Mixed, objects: readonly unknown[]): unknown[] {
  const { tags, numbers, ids, rare } = mixed;
  const strings = unpackStrings(mixed.strings);
  const values: unknown[] = [];
  let nextNumber = 0;
  let nextString = 0;
  let nextId = 0;
  let nextRare = 0;
  for (let i = 0; i < tags.length; i++) {
    const tag = tags[i];
    if (tag === Tag.true || tag === Tag.false) values.push(tag === Tag.true);
    else if (tag === Tag.number) values.push(numbers[nextNumber++]);
    else if (tag === Tag.string) values.push(strings[nextString++]);
    else if (tag === Tag.object) values.push(objects[ids[nextId++]!]);
    else if (tag === Tag.bigint) values.push(rare[nextRare++]);
    else if (tag === Tag.symbol) values.push(symbolNamed(rare[nextRare++] as string));
    else values.push(tag === Tag.null ? null : undefined);
  }
  return values;
}
